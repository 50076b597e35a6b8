package process

import (
	"context"
	"errors"
	"io/fs"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/storage"
)

const (
	// maxSaid is how many bytes are kept of what a command prints.
	maxSaid = 2000
	// lingering is how long the children of a command may keep its output open after its end.
	lingering = 3 * time.Second
)

// run runs a command in dir, and returns the end of what it printed, as the close of a
// message. No process that it starts outlasts the call, nor this process if that is killed.
func run(ctx context.Context, arguments []string, dir string, limit time.Duration) (said string, err error) {
	all, err := newGroup()
	if err != nil {
		return "", err
	}
	defer all.close()
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()

	var output tail
	command := exec.CommandContext(limited, arguments[0], arguments[1:]...)
	command.Dir, command.Stdout, command.Stderr = dir, &output, &output
	command.Cancel, command.WaitDelay = all.kill, lingering
	program := filepath.Base(arguments[0])
	err = all.run(command)
	if len(output) > 0 {
		printed := strings.ToValidUTF8(strings.TrimSpace(string(output)), "?")
		said = "; its output ends with: " + strings.ReplaceAll(printed, dir, config.OutPlaceholder)
	}

	failed := func(format string, args ...any) error {
		return refusal{diag.Errorf("process-command-failed", "", 0, format, args...)}
	}
	switch {
	case err == nil:
		return said, nil
	case ctx.Err() != nil:
		return "", ctx.Err()
	case limited.Err() != nil:
		return "", refusal{diag.Errorf("process-timeout", "", 0, "%s was killed at its time limit of %v%s",
			program, limit, said)}
	case command.Process == nil:
		return "", failed("%s cannot be started: %v", program, whyNotStarted(err))
	case errors.Is(err, exec.ErrWaitDelay):
		return "", failed("%s ended but left a process running, so its files may be unfinished%s", program, said)
	}
	return "", failed("%s ended with %v%s", program, err, said)
}

// whyNotStarted leaves out the program's path, which is no concern of the sender's.
func whyNotStarted(err error) error {
	if unfound, ok := errors.AsType[*exec.Error](err); ok {
		err = unfound.Err
	}
	if _, ok := errors.AsType[*fs.PathError](err); ok {
		return storage.Cause(err)
	}
	return err
}

// A tail keeps the last bytes that are written to it.
type tail []byte

func (t *tail) Write(data []byte) (int, error) {
	*t = append(*t, data[max(0, len(data)-maxSaid):]...)
	*t = (*t)[max(0, len(*t)-maxSaid):]
	return len(data), nil
}
