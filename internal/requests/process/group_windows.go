package process

import (
	"errors"
	"os/exec"
	"unsafe"

	"golang.org/x/sys/windows"
)

// A group is a job object. The system kills its members when this process dies, in whatever way.
type group struct{ job windows.Handle }

func newGroup() (*group, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, err
	}
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	if err != nil {
		return nil, errors.Join(err, windows.CloseHandle(job))
	}
	return &group{job}, nil
}

// run runs a command as a member of the group.
func (g *group) run(command *exec.Cmd) error {
	if err := command.Start(); err != nil {
		return err
	}
	var notJoined error
	err := command.Process.WithHandle(func(process uintptr) {
		notJoined = windows.AssignProcessToJobObject(g.job, windows.Handle(process))
	})
	if err != nil || notJoined != nil {
		command.Process.Kill() // It may just have ended, and then its status counts.
	}
	return command.Wait()
}

func (g *group) kill() error { return windows.TerminateJobObject(g.job, 1) }

func (g *group) close() {
	g.kill()
	windows.CloseHandle(g.job)
}
