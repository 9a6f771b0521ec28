// switchproof's reference arbiter, for a test bench of your own. Link libswitchproof_dpi.so, which
// holds the very code that `switchproof run` and the lockstep use.
package switchproof_pkg;

  localparam int MAX_PORTS = 256;
  typedef bit [MAX_PORTS-1:0] ports_t;

  // algorithm: islip, rrm, pim, wavefront or maximum. pointer_update: first_iteration or
  // every_iteration. Returns null if a setting is out of range.
  import "DPI-C" function chandle sp_dpi_create(
    input int ports,
    input int iterations,
    input string algorithm,
    input string pointer_update
  );
  import "DPI-C" function void sp_dpi_destroy(input chandle arbiter);
  import "DPI-C" function void sp_dpi_reset(input chandle arbiter);

  // One cycle: give each input's requests, match, then ask for each input's output, or -1. An
  // input's requests stand until they are given again.
  import "DPI-C" function void sp_dpi_request(
    input chandle arbiter,
    input int in,
    input ports_t outputs
  );
  import "DPI-C" function void sp_dpi_match(input chandle arbiter);
  import "DPI-C" function int sp_dpi_output_of(
    input chandle arbiter,
    input int in
  );

endpackage
