package volume

import "testing"

func TestSizesAreRememberedFromTheStamp(t *testing.T) {
	files := tree{"DATA/a.img": "1", "DATA/A.IMG": "22", "data/A.IMG": "333", "DATA/EMPTY": "", "DATA/.hidden": "4444"}
	disk := files.fs()
	v := wholeVolume(disk, "v", noFindings(t))
	check := func(when string) {
		for name, text := range files {
			if size, err := v.FS.Size(name); err != nil || size != int64(len(text)) {
				t.Errorf("%s: %s has %d bytes (%v), want %d", when, name, size, err, len(text))
			}
		}
		for _, name := range []string{"DATA", "DATA/B.IMG"} {
			if _, err := v.FS.Size(name); err == nil {
				t.Errorf("%s: %s has a size", when, name)
			}
		}
	}
	check("before the stamp")
	if _, err := v.Stamp(t.Context()); err != nil {
		t.Fatal(err)
	}
	disk["DATA/a.img"].Data = []byte("grown since")
	check("after the stamp")
}
