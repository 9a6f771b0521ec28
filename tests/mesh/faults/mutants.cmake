# Makes copies of the mesh's source with faults in them, each behind a test of `planted`.
set(mutants)

macro(open_source name)
  set(original ${PROJECT_SOURCE_DIR}/model/${name})
  get_filename_component(file ${name} NAME)
  set(copy ${CMAKE_CURRENT_BINARY_DIR}/mutant_${file})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${original})
  file(READ ${original} text)
endmacro()

# Puts `code` before `place`. If the place has gone, the copy no longer compiles.
function(plant code place)
  string(FIND "${text}" "${place}" at)
  if(at EQUAL -1)
    string(APPEND text "\n#error mutants.cmake no longer finds: ${place}\n")
  endif()
  string(REPLACE "${place}" "${code}\n${place}" text "${text}")
  set(text "${text}" PARENT_SCOPE)
endfunction()

macro(close_source)
  file(WRITE ${copy}.new "#include \"tests/mesh/faults/faults.h\"\n${text}")
  file(COPY_FILE ${copy}.new ${copy} ONLY_IF_DIFFERENT)
  list(APPEND mutants ${copy})
endmacro()

open_source(noc/router.c)
plant([[if (planted == LEAKS_CREDIT && network->now % 4999 == 0) continue;
        if (planted == MINTS_CREDIT && output->port == SP_SINK && network->now % 997 == 0)
            output->credits++;]]
      [[if (output->credits++ == 0]])
close_source()

open_source(fast/planar_vc_allocator.c)
plant([[if (planted == FIXED_PRIORITY) sp_arbiter_reset(&network->planar.vc_allocators[node].arbiter);]]
      [[if (network->routers[node].waiting_count == 1]])
close_source()

open_source(fast/planar_crossbar.c)
plant([[if (planted == REPLACES_FLIT && flit->behind == 1 && network->now % 997 == 0) flit->behind++;
        if (planted == REORDERS_FLITS && flit->packet == 7 && is_ejected && flit->behind - 1 < 2)
            flit->behind ^= 3;
        if (planted == MISSES_TAILS && is_tail)
            network->sent[output->router * SP_PLANAR_STRIDE + output->port] -= !is_ejected;
        bool is_lost =
            planted == LOSES_FLIT && flit->behind == 1 && !is_ejected && network->now % 997 == 0;
        if (!is_lost)]]
      [[sp_flits_push(&output->flits,]])
plant([[if (!is_lost)]] [[put_on(flits, output,]])
plant([[sp_small_bank *bank = &network->planar.switch_allocators;
        for (uint32_t node = 0; planted == FIXED_PRIORITY && node < network->nodes; node++)
            bank->grant_first[node] = bank->accept_first[node] = 0;]]
      [[sp_small_bank_match(]])
plant([[if (planted == STALLS_ON_CONFLICT && network->now % 2 && has_rivals(network, node)) continue;]]
      [[uint64_t left =]])
plant([[static bool has_rivals(const sp_network *network, uint32_t node)
        {
            int ready = 0;
            for (uint32_t pair = 0; pair < SP_SMALL_BITS; pair++)
                ready += __builtin_popcountll(network->ready[pair * network->nodes + node]);
            return ready > 1;
        }]]
      [[/* Ports are matched to ports.]])
plant([[if (planted != KEEPS_VC || input->output->port == SP_SINK || network->now % 13)]]
      [[free_output(network, input);]])
close_source()

open_source(fast/planar_routing.c)
plant([[if (planted == STOPS_SHORT && packet->row == here->row + 1) next.needs_y = false;]]
      [[const uint32_t ports[2][2] =]])
plant([[if (planted == NO_DATELINE) return;]] [[uint8_t half =]])
close_source()

open_source(noc/interface.c)
plant([[if (planted == REPEATS_FLIT && flit->behind && network->now % 997 == 0)
            sp_mesh_monitor_deliver(&network->monitor, flit, sp_node_of(network, channel), network->now);]]
      [[flit->next = network->spare_flits;]])
plant([[if (planted == INJECTS_WITH_GAPS && interface->left > 8 && network->now % 4) return true;]]
      [[sp_channel *channel = *(*sent)++]])
close_source()
