package delivery

import (
	"context"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
)

const (
	requestSuffix = ".xml"
	resultSuffix  = ".result.xml"
	reportSuffix  = ".report.json"

	// maxName leaves room for the suffixes in a file name.
	maxName = 200
)

// In the pending folder.
const (
	verdictFile = "verdict.json"
	resultFile  = "result.xml"
	reportFile  = "report.json"
)

// A verdict is kept, with its result and report, from before the catalogue's
// first change until the request is filed. So a run that takes over after a
// kill gives the same answer, though it finds the catalogue half changed.
type verdict struct {
	Outcome
	PathRoot string
	Stamp    string // of the files that were judged
}

// finish takes a request from processing/ to processed/ or failed/.
func (a *Area) finish(ctx context.Context, file string, findings diag.Reporter) (Outcome, error) {
	if v, ok := a.pendingVerdict(nameOf(file)); ok {
		err := a.carryOut(ctx, file, v)
		if _, refused := errors.AsType[refusal](err); !refused {
			return v.Outcome, err
		}
		// The files or the configuration are no longer those that were judged.
	}
	if err := a.forgetAttempt(nameOf(file)); err != nil {
		return Outcome{}, err
	}
	h := a.hear(a.path(processing, file), findings)
	defer h.close()
	v, err := h.judge(ctx)
	if err == nil {
		err = h.conclude(v)
	}
	if err == nil && v.Status == Failed {
		err = h.listRefused()
	}
	return v.Outcome, err
}

func (a *Area) pendingVerdict(name string) (v verdict, ok bool) {
	data, err := os.ReadFile(a.path(pending, verdictFile))
	ok = err == nil && json.Unmarshal(data, &v) == nil && v.Name == name
	return v, ok && (v.Status == Processed || v.Status == Failed)
}

// forgetAttempt removes an earlier failure of this name, which its provider
// would take for the answer to the new request.
func (a *Area) forgetAttempt(name string) error {
	for _, suffix := range []string{requestSuffix, resultSuffix, reportSuffix} {
		if err := os.Remove(a.path(failed, filedName(name)+suffix)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// carryOut takes over a recorded verdict. It may be repeated from any point.
func (a *Area) carryOut(ctx context.Context, file string, v verdict) error {
	if v.Status == Processed && exists(a.path(pending, reportFile)) {
		if err := a.publish(ctx, v); err != nil {
			return err
		}
	}
	return a.fileAway(file, v)
}

// fileAway moves the request last, so whoever sees it filed finds its result and report there.
func (a *Area) fileAway(file string, v verdict) error {
	filed := a.path(string(v.Status), filedName(v.Name))
	for _, move := range [][2]string{
		{a.path(pending, reportFile), filed + reportSuffix},
		{a.path(pending, resultFile), filed + resultSuffix},
		{a.path(processing, file), filed + requestSuffix},
	} {
		if err := atomicfile.Rename(move[0], move[1]); err != nil && exists(move[0]) {
			return err
		}
	}
	if err := atomicfile.Sync(a.path(string(v.Status))); err != nil {
		return err
	}
	return os.RemoveAll(a.path(pending))
}

// conclude files a request that has been judged.
func (h *hearing) conclude(v verdict) (err error) {
	if h.accepted {
		err = h.secure()
	} else {
		err = h.record(v)
	}
	if err != nil {
		return err
	}
	return h.fileAway(filepath.Base(h.file), v)
}

// record writes a verdict after its report and result are synced. It is never left
// beside those of another.
func (h *hearing) record(v verdict) error {
	if err := os.Remove(h.path(pending, verdictFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := os.MkdirAll(h.path(pending), 0o777); err != nil {
		return err
	}
	if err := h.report.WriteFile(h.path(pending, reportFile), h.counts...); err != nil {
		return err
	}
	result := func(w io.Writer) error { return h.writeResult(w, v) }
	if err := atomicfile.Write(h.path(pending, resultFile), result); err != nil {
		return err
	}
	if err := atomicfile.Sync(h.path(pending)); err != nil {
		return err
	}
	decision := func(w io.Writer) error { return json.NewEncoder(w).Encode(v) }
	return atomicfile.Write(h.path(pending, verdictFile), decision)
}

func (h *hearing) writeResult(w io.Writer, v verdict) error {
	var text strings.Builder
	if h.report.Errors() == 0 { // else it repeats the report's last line
		text.WriteString(v.Summary + "\n")
	}
	h.report.Print(&text)
	result := xml.StartElement{Name: xml.Name{Local: "result"}, Attr: append([]xml.Attr{
		{Name: xml.Name{Local: "id"}, Value: v.Name},
		{Name: xml.Name{Local: "status"}, Value: string(v.Status)},
	}, h.request.echoed...)}
	message := xml.StartElement{Name: xml.Name{Local: "message"}}

	encoder := xml.NewEncoder(w)
	for _, token := range []xml.Token{
		xml.ProcInst{Target: "xml", Inst: []byte(`version="1.0" encoding="UTF-8"`)}, xml.CharData("\n"),
		result, xml.CharData("\n  "),
		message, xml.CharData(strings.TrimSpace(text.String())), message.End(), xml.CharData("\n"),
		result.End(), xml.CharData("\n"),
	} {
		if err := encoder.EncodeToken(token); err != nil {
			return err
		}
	}
	return encoder.Close()
}

// filedName differs from name only for a request that fails by its length.
func filedName(name string) string {
	if len(name) > maxName {
		return strings.ToValidUTF8(name[:maxName], "") + "~"
	}
	return name
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
