// Package diag describes what pds3stac has to say about its input. A finding
// is data; counting and printing happen elsewhere.
package diag

import (
	"errors"
	"fmt"
	"strconv"
)

// Severity says whether a finding fails a run.
type Severity string

// The severities.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
)

// A Finding is one fault or doubt at one place. Codes are stable; messages
// and hints are for people and may be reworded.
type Finding struct {
	Code     string   `json:"code"`
	Severity Severity `json:"severity"`
	File     string   `json:"file,omitempty"`
	Line     int      `json:"line,omitempty"`    // from 1; 0 for the whole file
	Column   int      `json:"column,omitempty"`  // from 1
	Pointer  string   `json:"pointer,omitempty"` // JSON pointer, in a JSON file
	Message  string   `json:"message"`
	Hint     string   `json:"hint,omitempty"`

	// Rule tells apart the requirements that share a code, such as "required
	// license". Unlike the message, it holds nothing of the faulty value.
	Rule string `json:"rule,omitempty"`
	// Collection is the id of the collection that the file belongs to, where that is known.
	Collection string `json:"collection,omitempty"`
}

// A Reporter receives findings, one call at a time.
type Reporter func(Finding)

// Errorf makes a finding of severity [Error].
func Errorf(code, file string, line int, format string, args ...any) Finding {
	return Finding{Code: code, Severity: Error, File: file, Line: line, Message: fmt.Sprintf(format, args...)}
}

// Warnf makes a finding of severity [Warning].
func Warnf(code, file string, line int, format string, args ...any) Finding {
	return Finding{Code: code, Severity: Warning, File: file, Line: line, Message: fmt.Sprintf(format, args...)}
}

// From returns the finding that err wraps or, if there is none, an error
// finding with the given code and file.
func From(err error, code, file string) Finding {
	if f, ok := errors.AsType[Finding](err); ok {
		return f
	}
	return Errorf(code, file, 0, "%v", err)
}

// WithHint returns f with a suggestion of what to do about it.
func (f Finding) WithHint(hint string) Finding {
	f.Hint = hint
	return f
}

// Error returns the place and the message, so that a finding can be returned
// as an error.
func (f Finding) Error() string {
	place := f.File
	if f.Line > 0 {
		place += ":" + strconv.Itoa(f.Line)
		if f.Column > 0 {
			place += ":" + strconv.Itoa(f.Column)
		}
	}
	if f.Pointer != "" {
		place += "#" + f.Pointer
	}
	if place == "" {
		return f.Message
	}
	return place + ": " + f.Message
}
