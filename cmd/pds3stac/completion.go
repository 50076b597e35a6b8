package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"
)

var completionCommand = &cli.Command{
	Name:      "completion",
	Usage:     "print a completion script for bash, zsh or fish",
	ArgsUsage: "SHELL",
	Description: `Examples:
   source <(pds3stac completion bash)     # in ~/.bashrc
   source <(pds3stac completion zsh)      # in ~/.zshrc, after compinit
   pds3stac completion fish | source      # in config.fish`,
	Action: runCompletion,
}

func runCompletion(c *cli.Context) (err error) {
	var script string
	switch c.Args().First() {
	case "bash":
		script = bashCompletion(c.App)
	case "zsh":
		script = "autoload -U bashcompinit && bashcompinit\n" + bashCompletion(c.App)
	case "fish":
		script, err = c.App.ToFishCompletion()
	default:
		return usagef(c, "completion needs one SHELL: bash, zsh or fish")
	}
	fmt.Fprint(c.App.Writer, script)
	return err
}

// bashCompletion offers commands and flags, and leaves file names to the shell.
func bashCompletion(app *cli.App) string {
	var names []string
	var cases strings.Builder
	for _, command := range app.VisibleCommands() {
		names = append(names, command.Name)
		flags := "--help"
		for _, flag := range command.VisibleFlags() {
			flags += " --" + flag.Names()[0]
		}
		fmt.Fprintf(&cases, "      %s) offers='%s' ;;\n", command.Name, flags)
	}
	return fmt.Sprintf(`_pds3stac() {
  local word=${COMP_WORDS[COMP_CWORD]} offers=
  if ((COMP_CWORD == 1)); then
    offers='%s --help --version'
  elif [[ $word == -* ]]; then
    case ${COMP_WORDS[1]} in
%s    esac
  fi
  COMPREPLY=($(compgen -W "$offers" -- "$word"))
}
complete -o default -F _pds3stac pds3stac
`, strings.Join(names, " "), &cases)
}
