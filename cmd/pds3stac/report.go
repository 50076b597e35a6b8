package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/docs/findings"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
)

// reportFlags are the flags of every command that gives findings.
func reportFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "report", TakesFile: true,
			Usage: "write every finding to `FILE`: JSON, or JUnit XML if it ends in .xml"},
		&cli.BoolFlag{Name: "strict", Usage: "exit with status 1 on warnings too"},
		&cli.StringSliceFlag{Name: "ignore",
			Usage: "leave out the findings of `CODE`; repeatable, or separated by commas"},
		&cli.BoolFlag{Name: "github-annotations", Usage: "also print findings as GitHub Actions annotations",
			Value: os.Getenv("GITHUB_ACTIONS") == "true", DefaultText: "on under GitHub Actions"},
	}
}

// reporting makes an action of one that gives its findings to a report.
func reporting(action func(*cli.Context, *report.Report) error) cli.ActionFunc {
	return func(c *cli.Context) error {
		file := c.String("report")
		if file != "" {
			if err := report.CheckFile(file); err != nil {
				return err
			}
		}
		r := report.New(report.Options{
			Name:   "pds3stac " + c.Command.Name,
			Strict: c.Bool("strict"),
			Ignore: ignoredCodes(c),
			Brief:  file == "",
		})
		defer r.Close()
		return action(c, r)
	}
}

func ignoredCodes(c *cli.Context) []string {
	return strings.Fields(strings.ReplaceAll(strings.Join(c.StringSlice("ignore"), " "), ",", " "))
}

// noteUnknownCodes points out an ignored code that does not exist, but lets the
// run go on: it hides nothing, and one job may serve several versions of pds3stac.
func noteUnknownCodes(c *cli.Context) error {
	for _, code := range ignoredCodes(c) {
		if known := findings.Codes(); !slices.Contains(known, code) {
			fmt.Fprintf(c.App.ErrWriter,
				"pds3stac: --ignore %q has no effect: no finding has that code; the nearest is %q\n",
				code, strictyaml.Nearest(code, known))
		}
	}
	return nil
}

// finish prints the findings, writes the report file and closes r. It returns
// errFindings if they fail the run.
func finish(c *cli.Context, r *report.Report, counts ...report.Count) (err error) {
	r.Print(c.App.ErrWriter)
	if c.Bool("github-annotations") {
		r.Annotate(c.App.ErrWriter, func(file string) string { return locateFinding(file, c.Args().Slice()) })
	}
	if file := c.String("report"); file != "" {
		err = r.WriteFile(file, counts...)
	}
	err = errors.Join(err, r.Close())
	if err == nil && r.Failed() {
		return errFindings
	}
	return err
}

// locateFinding returns the path from the working directory of a finding's
// file, which is named from a root at or above one of the arguments.
func locateFinding(file string, args []string) string {
	for _, arg := range args {
		for dir, last := filepath.Clean(arg), ""; dir != last; dir, last = filepath.Dir(dir), dir {
			path := filepath.Join(dir, filepath.FromSlash(file))
			if _, err := os.Lstat(path); err == nil {
				return filepath.ToSlash(path)
			}
		}
	}
	return file
}
