# Makes copies of the mesh's source with faults in them, each behind a test of `planted`.
set(mutants)

macro(open_source name)
  set(original ${PROJECT_SOURCE_DIR}/model/mesh/${name})
  set(copy ${CMAKE_CURRENT_BINARY_DIR}/mutant_${name})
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

open_source(router.c)
plant([[if (planted == LOSES_FLIT && item->flit.behind == 1 && network->now % 997 == 0) continue;]]
      [[*sp_buffered(network, router, item->channel, channel->count++) =]])
plant([[if (planted == REPLACES_FLIT && flit.behind == 1 && network->now % 997 == 0) flit.behind++;
        if (planted == REORDERS_FLITS && flit.packet == 7 && output->port == SP_LOCAL &&
            flit.behind - 1 < 2) flit.behind ^= 3;]]
      [[transmit(network, node, channel, output, flit);]])
plant([[if (planted == LEAKS_CREDIT && network->now % 4999 == 0) continue;
        if (planted == MINTS_CREDIT && output->port == SP_LOCAL && network->now % 997 == 0)
            output->credits++;]]
      [[if (output->credits++ == 0]])
plant([[if (planted == FIXED_PRIORITY) sp_arbiter_reset(&router->switch_allocator);]]
      [[sp_arbiter_match(&router->switch_allocator]])
plant([[if (planted == FIXED_PRIORITY) sp_arbiter_reset(&router->vc_allocator);]]
      [[sp_arbiter_match(&router->vc_allocator]])
plant([[if (planted != MISSES_TAILS || flit.behind)]] [[router->forwarded++;]])
plant([[if (planted == STALLS_ON_CONFLICT && network->now % 2 &&
            __builtin_popcountll(router->ready.word[0]) > 1) return;]]
      [[uint64_t wanting[SP_ROUTER_PORTS] =]])
plant([[if (planted != KEEPS_VC || output->port == SP_LOCAL || network->now % 13)]]
      [[output->holder = SP_NO_CHANNEL;]])
close_source()

open_source(routing.c)
plant([[if (planted == STOPS_SHORT && packet->row == router->row + 1) needs_y = false;]]
      [[if (!needs_x && !needs_y)]])
plant([[if (planted == NO_DATELINE) return;]] [[uint8_t half =]])
close_source()

open_source(interface.c)
plant([[if (planted == REPEATS_FLIT && item->flit.behind && network->now % 997 == 0)
            sp_mesh_ledger_deliver(&network->ledger, item->flit, item->node, network->now);]]
      [[sp_line_push(&network->lines[SP_EJECT_CREDITS],]])
plant([[if (planted == INJECTS_WITH_GAPS && interface->left > 8 && network->now % 4) return true;]]
      [[credits[interface->vc]--;]])
close_source()
