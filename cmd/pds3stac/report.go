package main

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/docs/findings"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/base/words"
	"github.com/pds3stac/pds3stac/internal/catalog/published"
	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
	"github.com/pds3stac/pds3stac/internal/validate/crawl"
)

// reportFlags are the flags of every command that gives findings.
func reportFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "report", TakesFile: true,
			Usage: "write every finding to `FILE`: JSON, or by its ending .xml (JUnit), .sarif or .html"},
		&cli.BoolFlag{Name: "strict", Usage: "exit with status 1 on warnings too"},
		&cli.StringSliceFlag{Name: "ignore",
			Usage: "leave out the findings of `CODE`; repeatable, or separated by commas"},
		&cli.BoolFlag{Name: "github-annotations", Usage: "also print findings as GitHub Actions annotations",
			Value: os.Getenv("GITHUB_ACTIONS") == "true", DefaultText: "on under GitHub Actions"},
	}
}

// The commands that can be a gate also take a baseline. ingest does not: it judges each delivery by itself.
func init() {
	for _, command := range []*cli.Command{checkCommand, convertCommand, repairCommand, validateCommand} {
		command.Flags = append(command.Flags,
			&cli.StringFlag{Name: "baseline", TakesFile: true, Usage: "fail only on findings that are not in `FILE`"},
			&cli.StringFlag{Name: "write-baseline", TakesFile: true,
				Usage: "accept today's findings, and record them in `FILE`"})
	}
}

// reporting makes an action of one that gives its findings to a report.
func reporting(action func(*cli.Context, *report.Report) error) cli.ActionFunc {
	return func(c *cli.Context) error {
		options, err := reportOptions(c)
		if err != nil {
			return err
		}
		r := report.New(options)
		defer r.Close()
		return action(c, r)
	}
}

func reportOptions(c *cli.Context) (report.Options, error) {
	file, known, record := c.String("report"), c.String("baseline"), c.String("write-baseline")
	options := report.Options{
		Name:   "pds3stac " + c.Command.Name,
		Strict: c.Bool("strict"),
		Ignore: ignoredCodes(c),
		Brief:  file == "",
		Locate: func(file string) string { return locateFinding(file, findingRoots(c)) },
	}
	for _, arg := range c.Args().Slice() {
		options.Inputs = append(options.Inputs, withoutSecrets(arg))
	}
	switch {
	case known != "" && record != "":
		return options, usagef(c, "--baseline and --write-baseline cannot be given together")
	case sameFile(file, known) || sameFile(file, record):
		return options, usagef(c, "--report names the same file as the baseline")
	}
	var err error
	if file != "" {
		err = report.CheckFile(file)
	}
	if err == nil && record != "" {
		options.Record = report.NewBaseline()
		err = report.CheckFile(record)
	}
	if err == nil && known != "" {
		options.Known, err = report.ReadBaseline(known)
	}
	return options, err
}

// withoutSecrets returns an argument as a report may show it: a URL loses its user, password and query.
func withoutSecrets(arg string) string {
	u, err := url.Parse(arg)
	if err != nil || u.Host == "" {
		return arg
	}
	u.User, u.RawQuery = nil, ""
	return u.String()
}

// findingRoots returns the paths from which findings name their files.
func findingRoots(c *cli.Context) []string {
	if c.Command.Name == "repair" {
		return []string{c.String("output")}
	}
	return c.Args().Slice()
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
		r.Annotate(c.App.ErrWriter)
	}
	if file := c.String("report"); file != "" {
		err = errors.Join(surveyOutput(c, r), r.WriteFile(file, counts...))
	}
	if file := c.String("write-baseline"); file != "" {
		err = errors.Join(err, writeBaseline(c, r, file))
	}
	err = errors.Join(err, r.Close())
	if err == nil && r.Failed() {
		return errFindings
	}
	return err
}

func writeBaseline(c *cli.Context, r *report.Report, file string) error {
	recorded, err := r.WriteBaseline(file)
	if err == nil {
		fmt.Fprintf(c.App.ErrWriter, "recorded %s in %s; with --baseline, only new ones fail\n",
			words.Count(recorded, "finding"), report.Plain(file))
	}
	return err
}

// surveyOutput reads back the catalogue that a command has written, if a page is to show what its items have.
func surveyOutput(c *cli.Context, r *report.Report) error {
	if !report.IsPage(c.String("report")) || !c.IsSet("output") || c.Bool("dry-run") {
		return nil
	}
	_, err := os.Stat(filepath.Join(c.String("output"), published.RootFile))
	if err != nil && c.Command.Name != "repair" {
		return nil // the output is no catalogue
	}
	coverage, err := crawl.SurveyOf(c.Context, c.String("output"))
	r.SetCoverage(coverage)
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
