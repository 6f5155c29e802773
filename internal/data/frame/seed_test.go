package frame

import "flag"

// Property tests are seeded, so that a run can be repeated; -rapid.seed tries other cases.
func init() { flag.Set("rapid.seed", "1") }
