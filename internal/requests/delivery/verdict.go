package delivery

import (
	"context"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/atomicfile"
	"github.com/pds3stac/pds3stac/internal/requests/folder"
)

// reportFile is the name of a verdict's report until it is filed.
const reportFile = "report.json"

// papers returns what is filed in dir with a request.
func papers(dir string) []folder.Paper {
	return []folder.Paper{{Pending: reportFile, Dir: dir, Suffix: ".report.json"}, folder.Result(dir)}
}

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
	var recorded verdict
	if a.Recall(file, &recorded) {
		err := a.carryOut(ctx, file, recorded)
		if _, refused := errors.AsType[refusal](err); !refused {
			return recorded.Outcome, err
		}
		// The files or the configuration are no longer those that were judged.
	}
	if err := a.Forget(file, folder.FailedDir, papers(folder.FailedDir)...); err != nil {
		return Outcome{}, err
	}
	h := a.hear(file, findings)
	defer h.close()
	v, err := h.judge(ctx)
	if err == nil {
		err = h.conclude(v)
	}
	if err == nil && v.Status == folder.Failed {
		err = h.listRefused()
	}
	return v.Outcome, err
}

// carryOut takes over a recorded verdict. It may be repeated from any point.
func (a *Area) carryOut(ctx context.Context, file string, v verdict) error {
	if v.Status == folder.Processed && a.Has(folder.PendingDir, reportFile) {
		if err := a.publish(ctx, v); err != nil {
			return err
		}
	}
	return a.fileAway(file, v)
}

func (a *Area) fileAway(file string, v verdict) error {
	dir := folder.FailedDir
	if v.Status == folder.Processed {
		dir = folder.ProcessedDir
	}
	return a.FileAway(file, dir, papers(dir)...)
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
	return h.fileAway(h.file, v)
}

// record keeps a verdict with its report and result.
func (h *hearing) record(v verdict) error {
	return h.Record(v, func() error {
		if err := h.report.WriteFile(h.Path(folder.PendingDir, reportFile), h.counts...); err != nil {
			return err
		}
		result := func(w io.Writer) error { return h.writeResult(w, v) }
		return atomicfile.Write(h.Path(folder.PendingDir, folder.ResultFile), result)
	})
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
