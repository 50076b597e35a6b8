package process

import "syscall"

// ownProgram names this program even after an upgrade has replaced its file.
func ownProgram() (string, error) { return "/proc/self/exe", nil }

// memberOf also has the command die with this process, in case the guard is killed with it.
func memberOf(group int) *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pgid: group, Pdeathsig: syscall.SIGKILL}
}
