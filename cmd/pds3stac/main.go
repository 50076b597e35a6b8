// Pds3stac turns PDS3 planetary archives into validated static STAC catalogues.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/urfave/cli/v2"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/report"
	"github.com/pds3stac/pds3stac/internal/base/version"
	"github.com/pds3stac/pds3stac/internal/storage/remote"
)

var commands = []*cli.Command{
	checkCommand, completionCommand, convertCommand, diffCommand, exportCommand, indexCommand, ingestCommand,
	initCommand, inspectCommand, mergeCommand, processCommand, repairCommand, serveCommand, siteCommand,
	validateCommand, withdrawCommand,
}

// exitStatus ends the help of the commands that give findings.
const exitStatus = `

Exit status:
   0  no errors; warnings are allowed
   1  errors were found, or warnings with --strict
   2  the command could not run`

// errFindings ends a command that ran and has already reported its errors.
var errFindings = errors.New("errors were found")

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C kills at once
	go tuneCollector()
	app := newApp()
	args, err := flagsFirst(app, os.Args)
	if err == nil {
		err = app.RunContext(ctx, args)
	}
	os.Exit(exitCode(err))
}

func newApp() *cli.App {
	for _, command := range commands {
		command.OnUsageError = usageError
		command.Before = noteUnknownCodes
		command.HideHelpCommand = true // A folder named help must be usable as an argument.
		for _, flag := range command.Flags {
			if onOff, ok := flag.(*cli.BoolFlag); ok && onOff.DefaultText == "" {
				onOff.DisableDefaultText = true
			}
		}
	}
	return &cli.App{
		Name:    "pds3stac",
		Usage:   "turn PDS3 planetary archives into validated static STAC catalogues",
		Version: version.String(),
		Description: `Examples:
   pds3stac convert /archive/MROCR_8001 -o catalogue
   pds3stac validate catalogue
   pds3stac inspect DATA/IMAGE.LBL` + exitStatus,
		Commands:                  commands,
		EnableBashCompletion:      true,
		DisableSliceFlagSeparator: true,
		OnUsageError:              usageError,
		ExitErrHandler:            func(*cli.Context, error) {},
		Action:                    noCommand,
	}
}

func noCommand(c *cli.Context) error {
	if !c.Args().Present() {
		c.App.Writer = c.App.ErrWriter
		return errors.Join(cli.ShowAppHelp(c), errors.New("no command was given"))
	}
	return usagef(c, "unknown command %q", c.Args().First())
}

func usageError(c *cli.Context, err error, _ bool) error { return usagef(c, "%v", err) }

// usagef describes a command line that cannot be run.
func usagef(c *cli.Context, format string, args ...any) error {
	return fmt.Errorf("%s (see '%s --help')", fmt.Sprintf(format, args...), c.Command.HelpName)
}

func exitCode(err error) int {
	switch {
	case err == nil:
		return 0
	case errors.Is(err, errFindings):
		return 1
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(os.Stderr, "pds3stac: interrupted; run the command again to finish")
		return 2
	}
	fmt.Fprintln(os.Stderr, "pds3stac:", report.PlainLines(remote.WithoutPasswords(err.Error())))
	if f, ok := errors.AsType[diag.Finding](err); ok && f.Hint != "" {
		fmt.Fprintln(os.Stderr, "  hint:", report.Plain(f.Hint))
	}
	return 2
}
