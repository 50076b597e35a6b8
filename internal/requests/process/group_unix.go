//go:build unix

package process

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"syscall"
)

// guardName is the name under which this program is started as a guard.
const guardName = "pds3stac-guard"

// The guard is recognised here and not in main, so that it works in any program that has this package.
func init() {
	if len(os.Args) == 1 && os.Args[0] == guardName && syscall.Getpgrp() == os.Getpid() {
		guard()
	}
}

// guard kills its own process group when its input ends. The system ends that input
// when the process that started the guard dies, in whatever way.
func guard() {
	signal.Ignore(syscall.SIGHUP, syscall.SIGINT, syscall.SIGQUIT, syscall.SIGTERM)
	os.Stdout.Close()
	io.Copy(io.Discard, os.Stdin)
	syscall.Kill(0, syscall.SIGKILL)
	os.Exit(1)
}

// A group is a process group that a guard leads.
type group struct{ guard *exec.Cmd }

// newGroup returns once the guard is ready.
func newGroup() (*group, error) {
	self, err := ownProgram()
	if err != nil {
		return nil, err
	}
	guard := &exec.Cmd{Path: self, Args: []string{guardName}, SysProcAttr: &syscall.SysProcAttr{Setpgid: true}}
	if _, err := guard.StdinPipe(); err != nil { // It stays open until the guard is waited for.
		return nil, err
	}
	untilReady, err := guard.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := guard.Start(); err != nil {
		return nil, fmt.Errorf("cannot start the guard of a command: %w", err)
	}
	io.Copy(io.Discard, untilReady)
	return &group{guard}, nil
}

// run runs a command as a member of the group.
func (g *group) run(command *exec.Cmd) error {
	command.SysProcAttr = memberOf(g.guard.Process.Pid)
	// For Linux, a process's parent is the thread that started it.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	return command.Run()
}

// kill kills every member. The group's number is not given out again before close.
func (g *group) kill() error { return syscall.Kill(-g.guard.Process.Pid, syscall.SIGKILL) }

func (g *group) close() {
	g.kill()
	g.guard.Wait()
}
