// Package version says which build of the program is running.
package version

import "runtime/debug"

// stamped is set by the release script, through the linker.
var stamped string

// String returns the release's version, else what the Go toolchain recorded.
func String() string {
	if stamped != "" {
		return stamped
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
