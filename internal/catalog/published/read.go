package published

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"

	"github.com/pds3stac/pds3stac/stac"
)

// MaxFileSize is the size from which a STAC file is refused.
const MaxFileSize = 256 << 20

// The reasons why a file is not opened.
var (
	ErrNotFile  = errors.New("it is not a regular file")
	ErrTooLarge = errors.New("the file is too large: the limit for a STAC file is 256 MiB")
)

// An InvalidError says that a file is there, but is not the document that was
// asked for. Any other error from this file's readers is a failure to read.
type InvalidError struct {
	File string
	Err  error
}

func (e *InvalidError) Error() string { return e.File + ": " + e.Err.Error() }
func (e *InvalidError) Unwrap() error { return e.Err }

// An Item is an item, its place and its text.
type Item struct {
	stac.Item
	Path string
	Raw  []byte
}

// readJSON decodes a file into a value, and returns its text too.
func readJSON(file string, into any) ([]byte, error) {
	text, err := ReadFile(file)
	if err != nil {
		return nil, err
	}
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	return text, decode(file, text, into)
}

// ReadFile returns the text of a STAC file.
func ReadFile(file string) ([]byte, error) {
	size, err := FileSize(file)
	if err != nil {
		return nil, err
	}
	if size >= MaxFileSize {
		return nil, &InvalidError{file, ErrTooLarge}
	}
	return os.ReadFile(file)
}

// FileSize returns the size of a regular file. It refuses anything else, since
// a pipe or a device could block its reader for ever.
func FileSize(file string) (int64, error) {
	info, err := os.Stat(file)
	if err != nil {
		return 0, err
	}
	if !info.Mode().IsRegular() {
		return 0, &InvalidError{file, ErrNotFile}
	}
	return info.Size(), nil
}

func decode(file string, text []byte, into any) (err error) {
	if direct, ok := into.(json.Unmarshaler); ok {
		err = direct.UnmarshalJSON(text) // json.Unmarshal would scan the text twice more
	} else {
		err = json.Unmarshal(text, into)
	}
	if err != nil {
		return &InvalidError{file, err}
	}
	return nil
}
