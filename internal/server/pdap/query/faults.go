package query

import (
	"slices"
	"strings"
)

// A Fault is what is wrong with one parameter.
type Fault struct{ Name, Cause string }

// Faults is the error of a request: every parameter of it that is wrong.
type Faults []Fault

func (f Faults) Error() string {
	var lines []string
	for _, fault := range f {
		if strings.HasPrefix(fault.Cause, fault.Name) {
			lines = append(lines, fault.Cause)
		} else {
			lines = append(lines, fault.Name+": "+fault.Cause)
		}
	}
	return strings.Join(lines, "; ")
}

func (f *Faults) add(name string, err error) {
	if err != nil {
		*f = append(*f, Fault{name, err.Error()})
	}
}

func (f Faults) has(names ...string) bool {
	return slices.ContainsFunc(f, func(fault Fault) bool { return slices.Contains(names, fault.Name) })
}
