/* Traces and tables as spreadsheets and scripts save them. */
#include "tests/formats/loading.h"

#define FLOWS "- {from: 1, to: 2, bytes: 3000}\n- {from: 2, to: 1, bytes: 64, start_ns: 7.5}\n"
#define CLEAN "from,to,bytes,start_ns\n1,2,3000,0\n2,1,64,7.5\n"

static const char *with_trace(const char *text)
{
    scratch_file("t.csv", text);
    return scratch_file("s.yaml", CELLS "traffic: {trace: t.csv}");
}

static const char *with_sizes(const char *text)
{
    scratch_file("sizes.txt", text);
    return scratch_file("s.yaml",
                        TOR "traffic: {pattern: uniform, load: 1, size_distribution: sizes.txt}");
}

Test(table, a_trace_means_the_same_however_it_was_saved)
{
    static const char *const variants[] = {
        "My trace\r\n\r\nBytes;From;To;start_ns;\r\n3000;1;2;;\r\n;;;;\r\n64;2;1;7,5;\r\n",
        "# comment\n\"from\"\t\"to\"\t\"bytes\"\t\"start_ns\"\n1\t2\t3e3\t0\n2\t1\t64\t7.5",
        "from to  bytes start_ns\n 1  2 3000 0\n2 1\t64 7.5 # last\n",
        "sep=;\nFrom;To;Bytes;Start (ns)\n1;2;3,00E+03;0\n2;1;64;7,5\n",
        ("Bytes from A to B, \xB2\xE2\xCA\xD4\n2024 12\n" CLEAN),
        "from, to, bytes, startNs\n1, 2, 3000.000,\n#1,2,3\n####\n2, 1, 64, \"7,5\",#TODO check\n",
        "# from to bytes start_ns\n1.0e+00 2.0e+00 3.0e+03 0.0e+00\n2 1 64 7.500\n",
        "from,to,bytes,start_ns\n1,2,3000,0\n\uFEFFfrom,to,bytes,start_ns\n2,1,64,7.5\n",
        "| from | to | bytes | start ns |\n|---|--:|---|---|\n| 1 | 2 | 3000 | |\n|2|1|64|7.5|\n",
        "#,from,to,bytes,start_ns\n1,1,2,3000,0\n# the second\n2,2,1,64,7.5\n",
        "from,to,Size [KiB],Start (\u00B5s)\n1,2,2.9296875,0\n2,1,64 B,0.0075\n",
        "from,to,bytes,start_ns\n1,2,3_000,0s\n2,1,0x40,7500 ps\n",
        "from;to;bytes;start_ns\n1;2;3000;0,0\n2;1;64;7,500\n",
        "from\tto\tbytes\tstart_ns\n1\t2\t3000\t0\n2\t1\t64\t7.500\n"};
    scratch_file("t.yaml", FLOWS);
    const sp_scenario *listed = load(scratch_file("s.yaml", CELLS "traffic: {trace: t.yaml}"));
    cr_assert(listed->traffic.flows.count == 2 && listed->traffic.flows.items[1].start_ns == 7.5);
    for (size_t i = 0; i < SP_LENGTH(variants); i++) {
        const sp_scenario *scenario = load(with_trace(variants[i]));
        expect_same(scenario, listed, variants[i]);
        cr_expect_eq(scenario->warnings.count, 0, "%s", variants[i]);
    }
    for (int way = 0; way < WAYS_TO_SAVE; way++) {
        saved("t.csv", CLEAN, way);
        expect_same(load(scratch("s.yaml")), listed, text_of("way %d", way));
    }
}

Test(table, other_columns_are_named_and_disturb_nothing)
{
    const sp_scenario *clean = load(with_trace(CLEAN));
    const sp_scenario *wide =
        load(with_trace("Title\n,from,Remarks,to,bytes,start_ns,start_us\n"
                        "0,1,\"a, \"\"b\"\"\n;c\",2,3000,0,0\n1,2,see #3 caf\xE9,1,64,7.5,1\n"));
    expect_same(wide, clean, "other columns");
    cr_assert_eq(wide->warnings.count, 1);
    expect_text(wide->warnings.items[0], "t.csv:2: traffic.flows: these columns are not read: "
                                         "number 1, 'Remarks', 'start_us'");
}

Test(table, what_could_be_misread_is_refused_on_its_own_line)
{
    static const refusal cases[] = {
        {"from,to,bytes\n0,1,9\n\n0,999,9\n", "t.csv:4: traffic.flows[1].to"},
        {"from,to,bytes,note\n0,1,9,\"a\nb\"\n0,1,many\n", "t.csv:4: traffic.flows[1].bytes"},
        {"from,to,bytes\n0,1,2,300\n", "t.csv:2: expected at most 3 cells"},
        {"from,to,bytes,\n0,1,2,300\n", "t.csv:2: expected at most 3 cells"},
        {"from,to,bytes,start_ns\n0,1,9,#N/A\n", "got '#N/A'"},
        {"from;to;bytes;start_ns;priority\n0;1;9;#DIV/0!;1\n", "got '#DIV/0!'"},
        {"from,to,bytes\n#REF!,1,9\n0,1,9\n", "t.csv:2: traffic.flows[0].from"},
        {"from,to,bytes,start_ns\n0,1,9,#####\n", "got '#####'"},
        {"from;to;bytes\n0;1;1,500\n", "decimal or thousands"},
        {"from;to;bytes\n0;1;3.000\n", "decimal or thousands"},
        {"from\tto\tbytes\n0\t1\t3.000\n", "decimal or thousands"},
        {"from;to;bytes;start_ns\n0;1;9;0\n0;1;9;1,500\n", "t.csv:3: start_ns: '1,500' may be"},
        {"from\tto\tbytes\tstart_ns\n0\t1\t9\t1.500\n0\t1\t9\t0,5\n", "t.csv:2: start_ns: '1.500'"},
        {"from;to;bytes\n0;1;3.000.000\n", "no thousands marks"},
        {"from,to,bytes,note\n0,1,9,\"open\n0,1,9\n", "t.csv:2: a quote is never closed"},
        {"from,to,bytes,note\n0,1,9,\"\n0,1,9,\"\n", "t.csv:2: a quote stands alone"},
        {"from,to,bytes,To\n", "t.csv:1: to: repeated column"},
        {"from,too,bytes\n0,1,2\n", "did you mean 'to'"},
        {"from,to,bytes,start_cycles\n0,1,2,3\n",
         "t.csv:1: start_cycles: expected a unit for start_ns"},
        {"from to bytes note\n1 0 64 KiB\n", "t.csv:2: bytes: 'KiB' may be its unit"},
        {"from,to,bytes,start\n0,1,2,3\n", "t.csv:1: start: unknown column"},
        {"from,to,bytes,time_ns\n0,1,2,3\n", "did you mean 'start_ns'"},
        {"from,to,bytes,Traffic class\n0,1,2,3\n", "did you mean 'priority'"},
        {"from,to,Size (KB)\n0,1,2\n", "t.csv:1: Size (KB): expected a unit for bytes: KB may be"},
        {"from,to,bytes,start_us,start_ms\n0,1,2,3,4\n", "start_ns: repeated column"},
        {"from;to;bytes;start_ns\n0;1;9;1,500 us\n", "decimal or thousands"},
        {"from,to,bytes,start_ns\n1,0,900,0\n3,0,90", "t.csv:3: the file ends within this row"},
        {"job,from,to,bytes\na,1,0,9\n#2 retry,2,0,9\n",
         "t.csv:3: this may be a comment, or a row"},
        {"from,to,bytes,prio\n0,1,2,3\n", "did you mean 'priority'"},
        {"from,to,bytes,priorty\n0,1,2,3\n", "did you mean 'priority'"},
        {"src,dst,bytes\n0,1,2\n", "t.csv:1: from: missing; expected a column"},
        {"0,1,9\n", "t.csv:1: expected a header, such as from,to,bytes"},
        {"0,1,9\nfrom,to,bytes\n0,1,9\n", "t.csv:1: expected a header"},
        {"from,to,bytes\n", "t.csv:1: expected rows below the header"},
        {"\n", "the file is empty"}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++)
        expect_text(refusal_of(with_trace(cases[i].input)), cases[i].says);
}

Test(table, a_short_row_takes_defaults_and_is_named)
{
    const sp_scenario *scenario = load(with_trace("from,to,bytes,start_ns\n1,2,3000\n2,1,64,7.5"));
    expect_same(scenario, load(with_trace(CLEAN)), "a short row");
    cr_assert_eq(scenario->warnings.count, 1);
    expect_text(scenario->warnings.items[0], "defaults for the rest: 1, the first on line 2");
}

Test(table, a_unit_above_the_sizes_is_used_or_refused)
{
    const sp_scenario *scenario = load(with_sizes("Size (KiB),CDF (%)\n0,0\n100,100\n"));
    cr_expect_eq(scenario->traffic.size_cdf.items[1].bytes, 102400);
    scenario = load(with_sizes("# flows of up to 30 MB, in bytes\n0 0\n100 100\n"));
    cr_expect_eq(scenario->traffic.size_cdf.items[1].bytes, 100);
    expect_text(refusal_of(with_sizes("Size (KB),CDF (%)\n0,0\n100,100\n")),
                "sizes.txt:1: Size (KB)");
    expect_text(refusal_of(with_sizes("\n# sizes in MiB\n0 0\n100 100\n")),
                "sizes.txt:2: bytes: this line speaks of MiB");
    expect_text(refusal_of(with_sizes("SizeKB,CDF\n0,0\n100,100\n")), "speaks of SizeKB");
    expect_text(refusal_of(with_sizes("Size (kbit),CDF\n0,0\n100,100\n")), "speaks of kbit");
    expect_text(refusal_of(with_sizes("packets cdf\n0 0\n100 100\n")), "speaks of packets");
}

Test(table, a_title_may_not_contradict_the_unit_of_a_header)
{
    expect_text(refusal_of(with_trace("Peak\n# sizes in KB\n" CLEAN)),
                "t.csv:2: bytes: this line speaks of KB");
    expect_text(refusal_of(with_trace("Sizes: MiB\n" CLEAN)), "t.csv:1: bytes: this line speaks");
    expect_text(refusal_of(with_trace("# sizes in packets\n" CLEAN)), "speaks of packets");
    expect_text(refusal_of(with_trace("Times (us)\n" CLEAN)), "t.csv:1: start_ns: this line");
    expect_text(refusal_of(with_trace("# in bytes\nfrom,to,Size (KiB)\n1,2,3\n")), "of bytes");
    expect_text(refusal_of(with_sizes("# in KiB\nbytes,cumulative_percent\n0,0\n100,100\n")),
                "sizes.txt:1: bytes: this line speaks of KiB");
    const sp_scenario *scenario = load(with_trace("# sizes in KiB\nfrom,to,Size (KiB)\n1,2,3\n"));
    cr_expect_eq(scenario->traffic.flows.items[0].bytes, 3072);
    scenario = load(with_trace("Packets sent to us, up to 3 KB, in bytes and in ns\n" CLEAN));
    cr_expect_eq(scenario->traffic.flows.items[0].bytes, 3000);
}

Test(table, a_percentage_is_not_read_as_a_size_or_a_time)
{
    expect_text(refusal_of(with_trace("from,to,Bytes (%)\n1,2,30\n")), "t.csv:1: Bytes (%)");
    expect_text(refusal_of(with_trace("from,to,bytes,start_ns %\n1,2,30,5\n")), "t.csv:1: start");
    expect_text(refusal_of(with_sizes("Bytes (%),Cumulative percent\n0,0\n100,100\n")),
                "sizes.txt:1: Bytes (%)");
    const sp_scenario *scenario = load(with_trace("from,to,Bytes (%),Bytes\n1,2,100,64\n"));
    cr_expect_eq(scenario->traffic.flows.items[0].bytes, 64);
}

Test(table, sizes_need_no_header)
{
    static const char *const variants[] = {
        "0 0\n1000 97.5\n9000 100\n", "Web search\n# sizes in bytes\n0 0\n1000 97,5\n9000\t100",
        "0;0%\n1000;97,5%\n9000;100%\n", "Cumulative percent,Bytes\n0,0\n97.5,1000\n100,9000\n"};
    for (size_t i = 0; i < SP_LENGTH(variants); i++) {
        const sp_traffic_config *traffic = &load(with_sizes(variants[i]))->traffic;
        cr_assert_eq(traffic->size_cdf.count, 3, "%s", variants[i]);
        cr_expect(traffic->size_cdf.items[1].bytes == 1000 &&
                  traffic->size_cdf.items[1].cumulative_percent == 97.5);
    }
    expect_text(refusal_of(with_sizes("100 five\n9000 100\n")), "sizes.txt:1: ");
}

Test(table, a_fabric_s_trace_may_name_hosts_and_list_flows_in_a_cell)
{
    const char *path = scratch_file("s.yaml", "fabric: {topology: {type: star, hosts: 3}}\n"
                                              "traffic: {trace: t.csv}");
    static const char *const lists[] = {"0 1", "\"0;1\"", "\"[0, 1]\"", "0,1"};
    for (size_t i = 0; i < SP_LENGTH(lists); i++) {
        scratch_file("t.csv",
                     text_of("From;To;Bytes;After\nh0;h1;5;\n1;2;5;0\nh2;0;5;%s\n", lists[i]));
        const sp_flow *flows = load(path)->traffic.flows.items;
        cr_expect(flows[2].from == 2 && !flows[0].after.count && flows[1].after.count == 1);
        cr_expect(flows[2].after.count == 2 && flows[2].after.items[1] == 1, "%s", lists[i]);
    }
    scratch_file("t.csv", "from;to;bytes;after\n0;1;5;\n0;1;5;\n0;1;5;1,000\n");
    expect_text(refusal_of(path), "t.csv:4: after: '1,000' may be a list or thousands");
}
