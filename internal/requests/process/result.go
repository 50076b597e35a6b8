package process

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"os"
	"strings"
)

// The values of STATE, and that of DATA where there is no zip.
const (
	success = "success"
	failure = "failed"
	noData  = "null"
)

// A result is the answer to a request.
type result struct {
	request
	state, data, message string
}

// text returns the result's file.
func (r result) text() []byte {
	var text bytes.Buffer
	text.WriteString(xml.Header + "<RESULT>\n")
	for _, element := range []struct{ name, value string }{
		{"REQID", r.id}, {"OBSID", r.product}, {"INSTRUMENT", r.instrument}, {"PROFILE", r.profile},
		{"STATE", r.state}, {"DATA", r.data},
	} {
		fmt.Fprintf(&text, "  <%s VALUE=\"%s\"/>\n", element.name, escape(element.value))
	}
	message := strings.NewReplacer("&#xA;", "\n", "&#34;", `"`, "&#39;", "'").Replace(escape(r.message))
	fmt.Fprintf(&text, "  <MESSAGE>%s</MESSAGE>\n</RESULT>\n", message)
	return text.Bytes()
}

func escape(text string) string {
	var escaped strings.Builder
	xml.Escape(&escaped, []byte(text))
	return escaped.String()
}

// isSuccess reports whether a file is a result that says so.
func isSuccess(file string) bool {
	var read struct {
		State struct {
			Value string `xml:"VALUE,attr"`
		} `xml:"STATE"`
	}
	if info, err := os.Lstat(file); err != nil || !info.Mode().IsRegular() {
		return false
	}
	data, err := os.ReadFile(file)
	return err == nil && xml.Unmarshal(data, &read) == nil && read.State.Value == success
}
