package main

import (
	"crypto/sha1"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

func TestIngestHashesAndConvertsOnce(t *testing.T) {
	strace := testenv.Program(t, "strace")
	w := newWorkplace(t)
	const volume = "area/storage/V1"
	w.volume(volume)
	w.write(volume+"/DATA/A.LBL", oneLabel+"PRODUCT_ID = A\nSTART_TIME = 2005-01-01\nTARGET_NAME = MARS\n"+
		"PRODUCT_CREATION_TIME = 2006-01-01\n^IMAGE = \"A.IMG\"\nEND\n")
	w.write(volume+"/DATA/A.IMG", "abc")
	w.write(volume+"/MD5SUMS.TXT", "900150983cd24fb0d6963f7d28e17f72  DATA/A.IMG\n")
	w.write("area/requests/r.xml", fmt.Sprintf(
		`<request path_root="V1"><item path="DATA/A.IMG" sha1="%x"/></request>`, sha1.Sum([]byte("abc"))))
	must(t, os.Chtimes(w.path("area/requests/r.xml"), time.Time{}, time.Now().Add(-time.Minute)))

	e := w.try(strace + " -f -o opened -e trace=openat pds3stac ingest area -o out --checksums --checksum sha256")
	if e.exit != 0 {
		t.Fatal(e.text)
	}
	// The label is opened to be checked, to be converted and to be hashed.
	for name, want := range map[string]int{"DATA/A.IMG": 1, "DATA/A.LBL": 3} {
		if got := strings.Count(w.read("opened"), name+`"`); got != want {
			t.Errorf("%s was opened %d times, want %d", name, got, want)
		}
	}
	const sha256OfABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
	if item := w.read(w.itemFile("out", "A")); !strings.Contains(item, sha256OfABC) {
		t.Errorf("the item lacks the checksum:\n%s", item)
	}
}
