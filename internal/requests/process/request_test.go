package process

import (
	"encoding/xml"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/requests/folder"
)

const wholeRequest = `<?xml version="1.0" encoding="UTF-8"?><!DOCTYPE REQUEST SYSTEM 'request.dtd'>
<REQUEST>
  <REQID VALUE="7-0" />
  <OBSID VALUE="A/B" />
  <INSTRUMENT VALUE="CAM" />
  <PROFILE VALUE="cog" />
</REQUEST>`

// A readResult is a result as a sender's program would read it.
type readResult struct {
	XMLName                                        xml.Name `xml:"RESULT"`
	REQID, OBSID, INSTRUMENT, PROFILE, STATE, DATA struct {
		VALUE string `xml:",attr"`
	}
	MESSAGE string
}

func TestParseRequest(t *testing.T) {
	const rest = `<PROFILE VALUE="p"/></REQUEST>`
	for _, c := range []struct{ text, want string }{
		{wholeRequest, "{7-0 CAM A/B cog}"},
		{"\ufeff" + strings.ReplaceAll(wholeRequest, "\n", "\r\n"), "{7-0 CAM A/B cog}"},
		{`<h:request xmlns:h="h"><h:profile value=" p "/><obsid Value='a&amp;b'/><note/></h:request>`, "{  a&b p}"},
		{"<?xml version='1.0' encoding='latin1'?><REQUEST><OBSID VALUE='\xe9'/>" + rest, "{  é p}"},
		{`<REQUEST><OBSID>a</OBSID>` + rest, "no OBSID with a VALUE"},
		{`<REQUEST><OLD><OBSID VALUE="a"/></OLD>` + rest, "no OBSID with a VALUE"},
		{`<REQUEST><OBSID VALUE="a"/><PROFILE VALUE=""/></REQUEST>`, "no PROFILE with a VALUE"},
		{`<REQUEST><OBSID VALUE="a"/><OBSID VALUE="b"/>` + rest, "a second OBSID"},
		{`<REQUEST><OBSID VALUE="` + strings.Repeat("a", 1001) + `"/>` + rest, "OBSID is longer than 1000 bytes"},
		{`<!DOCTYPE REQUEST [<!ENTITY e "a">]><REQUEST><OBSID VALUE="&e;"/>` + rest, "the XML is malformed"},
		{`<RESULT/>`, "the top element is <RESULT>"},
	} {
		r, err := parseRequest([]byte(c.text))
		got := fmt.Sprint(r)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%.80q: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestEveryPartOfARequestIsUnfinished(t *testing.T) {
	for n := range len(wholeRequest) {
		if _, err := parseRequest([]byte(wholeRequest[:n])); !errors.Is(err, folder.ErrUnfinished) {
			t.Fatalf("%q: %v", wholeRequest[:n], err)
		}
	}
}

// Whatever a request holds, its result is XML that repeats it.
func FuzzParseRequest(f *testing.F) {
	f.Add([]byte(wholeRequest))
	f.Add([]byte("\xff\xfe<\x00r\x00"))
	f.Add([]byte(`<request><obsid value="&quot;/>&lt;&#10;]]>&amp;#34;"/><profile value="'"/></request>`))
	f.Fuzz(func(t *testing.T, data []byte) {
		r, err := parseRequest(data)
		if _, ok := errors.AsType[diag.Finding](err); err != nil && !ok {
			t.Fatalf("%v is no finding", err)
		}
		if err == nil && (r.product == "" || r.profile == "") {
			t.Fatalf("%+v was accepted", r)
		}
		var read readResult
		if err := xml.Unmarshal(result{request: r, message: r.product + string(data)}.text(), &read); err != nil {
			t.Fatal(err)
		}
		repeated := request{read.REQID.VALUE, read.INSTRUMENT.VALUE, read.OBSID.VALUE, read.PROFILE.VALUE}
		if repeated != r || !strings.HasPrefix(read.MESSAGE, r.product) {
			t.Fatalf("%+v is repeated as %+v", r, read)
		}
	})
}
