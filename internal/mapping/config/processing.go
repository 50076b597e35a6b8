package config

import (
	"errors"
	"fmt"
	"mime"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/internal/mapping/strictyaml"
)

// What the arguments of a command may hold in place of a path.
const (
	LabelPlaceholder = "{label}"
	DataPlaceholder  = "{data}"
	OutPlaceholder   = "{out}"
)

var placeholders = []string{LabelPlaceholder, DataPlaceholder, OutPlaceholder}

// bracedWord fits an argument that seems to start with a placeholder. Other braces
// may be the program's own, and are left alone.
var bracedWord = regexp.MustCompile(`^(\{[A-Za-z]+\})(/|$)`)

const defaultTimeout = 10 * time.Minute

// A Processing is what the process command does for one PROFILE.
type Processing struct {
	// The program and its arguments, which may hold {label}, {data} and {out}. No shell reads them.
	Command []string `yaml:"command" required:"true"`
	// How long the command may run, such as 90s or 2h. The default is 10m.
	Timeout Duration `yaml:"timeout"`
	// Media types of the files that it writes, by pattern. The default goes by a file's ending.
	Types strictyaml.Map[string] `yaml:"types"`
}

// Validate refuses a command that could not work as meant.
func (p *Processing) Validate() error {
	if len(p.Command) == 0 || p.Command[0] == "" {
		return errors.New("command needs a program")
	}
	program := p.Command[0]
	if slices.ContainsFunc(placeholders, func(name string) bool { return strings.Contains(program, name) }) {
		return errors.New("the program cannot hold a placeholder; write the command as a list: [PROGRAM, ARGUMENT]")
	}
	for _, argument := range p.Command {
		match := bracedWord.FindStringSubmatch(argument)
		if match != nil && !slices.Contains(placeholders, match[1]) {
			return fmt.Errorf("%s is no placeholder; %s", match[1], strictyaml.Suggest(match[1], placeholders))
		}
	}
	for _, entry := range p.Types {
		name, _, err := mime.ParseMediaType(entry.Value)
		if err != nil || !strings.Contains(name, "/") {
			return fmt.Errorf("%q is no media type, such as image/tiff", entry.Value)
		}
	}
	return nil
}

// A Duration is a positive length of time.
type Duration time.Duration

// UnmarshalText reads a number with its unit.
func (d *Duration) UnmarshalText(text []byte) error {
	parsed, err := time.ParseDuration(string(text))
	if err != nil || parsed <= 0 {
		return fmt.Errorf("%q is no length of time with its unit, such as 90s, 10m or 2h", text)
	}
	*d = Duration(parsed)
	return nil
}

// Processing returns the commands by PROFILE, each with its time limit. A program
// that is named by a relative path is found from the configuration's folder.
func (c *Config) Processing() (map[string]Processing, error) {
	dir, err := filepath.Abs(filepath.Dir(c.name))
	if err != nil {
		return nil, err
	}
	profiles := map[string]Processing{}
	for name, p := range c.file.Processing {
		if len(p.Command) == 0 {
			return nil, fmt.Errorf("%s: processing.%s has no command", c.name, name)
		}
		program := p.Command[0]
		if filepath.Base(program) != program && !filepath.IsAbs(program) {
			p.Command = slices.Concat([]string{filepath.Join(dir, program)}, p.Command[1:])
		}
		if p.Timeout == 0 {
			p.Timeout = Duration(defaultTimeout)
		}
		profiles[name] = p
	}
	return profiles, nil
}
