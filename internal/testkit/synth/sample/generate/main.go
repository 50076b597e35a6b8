// Generate writes the sample volume into the folder that it is given, replacing
// an earlier one.
package main

import (
	"log"
	"os"
	"path/filepath"

	"github.com/pds3stac/pds3stac/internal/testkit/synth/sample"
)

func main() {
	if len(os.Args) != 2 || filepath.Base(os.Args[1]) != "sample" {
		log.Fatal("usage: generate PATH/sample")
	}
	files, err := sample.Volume()
	if err == nil {
		err = os.RemoveAll(os.Args[1])
	}
	if err == nil {
		err = os.CopyFS(os.Args[1], files)
	}
	if err != nil {
		log.Fatal(err)
	}
}
