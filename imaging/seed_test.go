package imaging

import "flag"

// Property tests draw the same cases on every run, unless the command line sets another seed.
func init() { flag.Set("rapid.seed", "1") }
