// Package version says which build of the program is running.
package version

import (
	"fmt"
	"os"
	"runtime/debug"
	"strings"
)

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

// Build tells this program from any other that may give other output. Builds
// between releases share a version, so they go by their executable too.
func Build() string {
	version := String()
	if version != "devel" && !strings.HasSuffix(version, "+dirty") {
		return version
	}
	name, _ := os.Executable()
	if info, err := os.Stat(name); err == nil {
		version += fmt.Sprintf(" %d %d", info.Size(), info.ModTime().UnixNano())
	}
	return version
}
