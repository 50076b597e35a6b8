package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
	"github.com/pds3stac/pds3stac/internal/base/words"
)

func inventoryFlag() cli.Flag {
	return &cli.StringFlag{Name: "inventory", TakesFile: true,
		Usage: "write what became of every file and index row to the CSV `FILE`"}
}

// withInventory gives an action the file of --inventory, or nil without the flag. The
// file is replaced only if the action has written to it, and has run to its end.
func withInventory(c *cli.Context, action func(io.Writer) error) error {
	name := c.String("inventory")
	if name == "" {
		return action(nil)
	}
	if filepath.Clean(name) == filepath.Clean(c.String("report")) {
		return usagef(c, "--inventory and --report name the same file")
	}
	if err := atomicfile.Probe(name); err != nil {
		return fmt.Errorf("cannot write the inventory: %w", err)
	}
	file := atomicfile.New(name)
	defer file.Discard()
	err := action(file)
	if !inventory.IsWhole(err) && !errors.Is(err, errFindings) {
		return err
	}
	if unwritten := file.Commit(); unwritten != nil {
		return unwritten
	}
	return err
}

func printFiles(c *cli.Context, files, unused int) {
	fmt.Fprintf(c.App.Writer, "%s: %d unused\n", words.Count(files, "file"), unused)
}
