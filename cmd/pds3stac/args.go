package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// flagsFirst moves a command's flags before its arguments, because urfave/cli
// takes everything after the first argument as an argument.
func flagsFirst(app *cli.App, args []string) ([]string, error) {
	if len(args) < 3 || args[len(args)-1] == "--generate-bash-completion" {
		return args, nil
	}
	command := app.Command(args[1])
	if command == nil {
		return args, nil
	}
	flags := slices.Clone(args[:2])
	var operands []string
	for rest := args[2:]; len(rest) > 0; rest = rest[1:] {
		switch arg := rest[0]; {
		case arg == "--":
			return slices.Concat(flags, []string{"--"}, operands, rest[1:]), nil
		case arg == "--help" || arg == "-h":
			return []string{args[0], args[1], arg}, nil
		case arg == "-" || !strings.HasPrefix(arg, "-"):
			operands = append(operands, arg)
		case !takesValue(command, strings.TrimLeft(arg, "-")):
			flags = append(flags, arg)
		case len(rest) == 1:
			return nil, fmt.Errorf("%s needs a value", arg)
		default:
			flags = append(flags, arg, rest[1])
			rest = rest[1:]
		}
	}
	return append(flags, operands...), nil
}

const defaultWorkers = "one a core, at least 8"

// workersFlag is --workers, with the same bounds in every command.
func workersFlag(usage, defaultText string) cli.Flag {
	const most = 4096
	return &cli.IntFlag{Name: "workers", Usage: usage, DefaultText: defaultText,
		Action: func(c *cli.Context, n int) error {
			if n < 1 || n > most {
				return usagef(c, "--workers must be from 1 to %d", most)
			}
			return nil
		}}
}

// pathFlag is a flag with a one-letter alias whose value is a file or folder.
func pathFlag(name, alias, usage string) cli.Flag {
	return &cli.StringFlag{Name: name, Aliases: []string{alias}, TakesFile: true, Usage: usage}
}

func symlinksFlag() cli.Flag {
	return &cli.BoolFlag{Name: "follow-symlinks", Usage: "follow symbolic links that leave a volume"}
}

func takesValue(command *cli.Command, name string) bool {
	return slices.ContainsFunc(command.Flags, func(flag cli.Flag) bool {
		documented, ok := flag.(cli.DocGenerationFlag)
		return ok && documented.TakesValue() && slices.Contains(flag.Names(), name)
	})
}
