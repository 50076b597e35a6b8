package published

import (
	"fmt"
	"os"
	"path/filepath"
)

// The files by which a writer tells readers what it is doing.
const (
	StateDir    = ".pds3stac"
	LockFile    = StateDir + "/lock"       // held by whoever writes
	StateFile   = StateDir + "/state.json" // replaced at the end of every change
	JournalFile = StateDir + "/journal"    // there from the first write of a change to the last
)

// Revision returns text that differs after each change to the catalogue in
// dir. settled is false while a change is under way, or was left unfinished.
func Revision(dir string) (revision string, settled bool) {
	for _, name := range []string{RootFile, StateFile} {
		if info, err := os.Stat(filepath.Join(dir, name)); err == nil {
			revision += fmt.Sprintf("%d.%d ", info.ModTime().UnixNano(), info.Size())
		}
	}
	_, err := os.Stat(filepath.Join(dir, JournalFile))
	return revision, err != nil
}
