/* Runs UDP through drop-tail queues in ns-3, and writes what it measured, with the same packets as
 * a scenario, into DIR/published for `switchproof golden check --golden DIR`.
 *
 * ns-3 is under the GPL. This program links nothing of switchproof's, and is not installed.
 *
 * Four hosts on one leaf send Poisson streams of two sizes to four on another, over one spine. */
#include <ns3/core-module.h>
#include <ns3/internet-module.h>
#include <ns3/point-to-point-module.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <numeric>
#include <random>

namespace
{

constexpr uint32_t senders = 4, packet_count = 30000, link_gbps = 10, link_ns = 500;
constexpr uint32_t header_bytes = 30; /* UDP, IPv4 and PPP */
constexpr uint16_t udp_port = 9;
constexpr double tolerance = 0.02;

struct packet {
    uint32_t from, bytes; /* of payload */
    uint64_t start_ns;
};

struct trial {
    const char *name;
    double load;            /* of the uplink */
    uint32_t queue_packets; /* with the one being sent, which ns-3's queue does not count */
};

/* A packet starts once its link is free, so that both programs time it from its first bit. */
std::vector<packet> draw_packets(double load)
{
    const uint32_t sizes[] = {500, 1500};
    std::mt19937_64 random(1);
    std::exponential_distribution<double> gap_ns(load * link_gbps / (4.0 * (sizes[0] + sizes[1])));
    std::vector<packet> packets;
    uint64_t free_ns[senders] = {};
    for (double ns = 0; packets.size() < packet_count; ns += gap_ns(random)) {
        const auto from = static_cast<uint32_t>(random() % senders);
        const uint32_t bytes = sizes[random() % 2];
        packets.push_back(
            {from, bytes - header_bytes, std::max(free_ns[from], static_cast<uint64_t>(ns))});
        free_ns[from] = packets.back().start_ns + 8 * bytes / link_gbps;
    }
    return packets;
}

/* Returns the address of `to`. Only the device's own queue is left to drop. */
ns3::Ipv4Address join(ns3::Ptr<ns3::Node> from, ns3::Ptr<ns3::Node> to, uint32_t waiting,
                      ns3::Ipv4AddressHelper &addresses)
{
    ns3::PointToPointHelper link;
    link.SetDeviceAttribute("DataRate", ns3::DataRateValue(link_gbps * UINT64_C(1000000000)));
    link.SetChannelAttribute("Delay", ns3::TimeValue(ns3::NanoSeconds(link_ns)));
    link.SetQueue("ns3::DropTailQueue", "MaxSize",
                  ns3::QueueSizeValue(ns3::QueueSize(ns3::PACKETS, waiting)));
    link.DisableFlowControl();
    ns3::Ipv4Address address = addresses.Assign(link.Install(from, to)).GetAddress(1);
    addresses.NewNetwork();
    return address;
}

void send_packet(ns3::Ptr<ns3::Socket> socket, packet one)
{
    std::vector<uint8_t> payload(one.bytes);
    std::memcpy(payload.data(), &one.start_ns, sizeof one.start_ns);
    socket->Send(payload.data(), one.bytes, 0);
}

void receive_packet(std::vector<double> *latencies_ns, ns3::Ptr<ns3::Socket> socket)
{
    uint64_t start_ns;
    socket->Recv()->CopyData(reinterpret_cast<uint8_t *>(&start_ns), sizeof start_ns);
    latencies_ns->push_back(
        (ns3::Simulator::Now() - ns3::NanoSeconds(start_ns)).ToDouble(ns3::Time::NS));
}

/* The latencies of the packets that arrived, in rising order. */
std::vector<double> simulate(const trial &which, const std::vector<packet> &packets)
{
    ns3::NodeContainer hosts(2 * senders), switches(3);
    ns3::InternetStackHelper().Install(ns3::NodeContainer(hosts, switches));
    ns3::Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.0");
    join(switches.Get(0), switches.Get(1), which.queue_packets - 1, addresses);
    join(switches.Get(1), switches.Get(2), which.queue_packets - 1, addresses);
    std::vector<ns3::Ipv4Address> targets;
    for (uint32_t h = 0; h < senders; h++) {
        join(hosts.Get(h), switches.Get(0), packet_count, addresses);
        targets.push_back(
            join(switches.Get(2), hosts.Get(senders + h), which.queue_packets - 1, addresses));
    }
    ns3::Ipv4GlobalRoutingHelper::PopulateRoutingTables();

    std::vector<double> latencies_ns;
    std::vector<ns3::Ptr<ns3::Socket>> sockets;
    for (uint32_t h = 0; h < senders; h++) {
        auto sink =
            ns3::Socket::CreateSocket(hosts.Get(senders + h), ns3::UdpSocketFactory::GetTypeId());
        sink->Bind(ns3::InetSocketAddress(ns3::Ipv4Address::GetAny(), udp_port));
        sink->SetRecvCallback(ns3::MakeBoundCallback(receive_packet, &latencies_ns));
        sockets.push_back(
            ns3::Socket::CreateSocket(hosts.Get(h), ns3::UdpSocketFactory::GetTypeId()));
        sockets.back()->Connect(ns3::InetSocketAddress(targets[h], udp_port));
    }
    for (const packet &one : packets)
        ns3::Simulator::Schedule(ns3::NanoSeconds(one.start_ns), send_packet, sockets[one.from],
                                 one);
    ns3::Simulator::Run();
    ns3::Simulator::Destroy();
    std::sort(latencies_ns.begin(), latencies_ns.end());
    return latencies_ns;
}

/* The run stops before any time-out, so that, as with UDP, nothing is sent again. */
bool write_case(const std::filesystem::path &folder, const trial &which,
                const std::vector<packet> &packets, const std::string &key, double value)
{
    std::ofstream out(folder / (std::string(which.name) + "." + key + ".yaml"));
    out << "source: ns-3\n"
        << "figures: [{key: " << key << ", value: " << value << ", tolerance: " << tolerance * value
        << "}]\n"
        << "scenario:\n"
        << "  fabric:\n"
        << "    topology: {type: leaf_spine, leaves: 2, spines: 1, hosts_per_leaf: " << senders
        << "}\n"
        << "    link: {bandwidth_gbps: " << link_gbps << ", latency_ns: " << link_ns << "}\n"
        << "    switch:\n"
        << "      preset_id: ideal_cell\n"
        << "      port_bandwidth_gbps: " << link_gbps << "\n"
        << "      forwarding: store_and_forward\n"
        << "      microarchitecture:\n"
        << "        input_buffer: {architecture: output_queued, queue_limit_packets: "
        << which.queue_packets << "}\n"
        << "    nic: {timeout_us: 100000000}\n"
        << "    max_time_ns: " << 2 * packets.back().start_ns << "\n"
        << "  traffic:\n"
        << "    overhead_bytes: " << header_bytes << "\n"
        << "    flows:\n";
    for (const packet &one : packets)
        out << "      - {from: " << one.from << ", to: " << senders + one.from
            << ", bytes: " << one.bytes << ", start_ns: " << one.start_ns << "}\n";
    return static_cast<bool>(out.flush());
}

} // namespace

int main(int count, char **words)
{
    std::error_code failure;
    const std::filesystem::path folder =
        std::filesystem::path(count == 2 ? words[1] : "") / "published";
    if (count != 2 || (!std::filesystem::create_directories(folder, failure) && failure)) {
        std::cerr << "bench_ns3: expected one argument, a directory that can be written\n";
        return 2;
    }
    ns3::Time::SetResolution(ns3::Time::PS);
    for (const trial &which : {trial{"load_95", 0.95, 8}, trial{"load_120", 1.2, 32}}) {
        const std::vector<packet> packets = draw_packets(which.load);
        const std::vector<double> ns = simulate(which, packets);
        const double arrived = static_cast<double>(ns.size());
        if (!write_case(folder, which, packets, "packets.dropped", packet_count - arrived) ||
            !write_case(folder, which, packets, "latency.average_ns",
                        std::accumulate(ns.begin(), ns.end(), 0.0) / arrived) ||
            !write_case(folder, which, packets, "latency.p99_ns", ns.at(ns.size() * 99 / 100))) {
            std::cerr << "bench_ns3: cannot write in " << folder << "\n";
            return 2;
        }
    }
    return 0;
}
