package delivery

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/requests/folder"
)

// The digests of "abc", from RFC 1321 and FIPS 180.
const (
	abcMD5    = "900150983cd24fb0d6963f7d28e17f72"
	abcSHA1   = "a9993e364706816aba3e25717850c26c9cd0d89d"
	abcSHA256 = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
)

func wide(text string, order binary.AppendByteOrder) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func describe(r request, err error) string {
	if errors.Is(err, folder.ErrUnfinished) {
		return "unfinished"
	}
	if f, ok := errors.AsType[diag.Finding](err); ok {
		return fmt.Sprintf("%s %d: %s", f.Code, f.Line, f.Message)
	}
	text := r.id + " " + r.pathRoot
	for _, it := range r.items {
		text += fmt.Sprintf("; %s %v", it.path, it.sizes)
		for _, s := range it.sums {
			text += fmt.Sprintf(" %v %.2x", s.function, s.digest)
		}
	}
	return text
}

const nested = `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE request [ <!ELEMENT request (item)> <!ATTLIST request id CDATA #IMPLIED> ]>
<request id="r" path_root="v" spgid="pipeline 2" image="">
  <!-- the map: é &  -->
  <item class="map" file_sub_path="DATA/M.LBL" description="crème &amp; more" stored="false">
    <metadata><meta id="HCSS_SIZE" type="long" value="3"/><meta id="HCSS_TOTAL_SIZE" value="9"/><meta id="HCSS_HASH" value="` + abcMD5 + `"/></metadata>
    <item file_sub_path="DATA/M.IMG"><metadata><meta id="HCSS_SIZE" type="" value="6"/></metadata></item>
    é<![CDATA[ <item/> ]]>
  </item>
</request>`

func TestParseRequest(t *testing.T) {
	const plain = `<request id="é" path_root="v"/>`
	declared := func(encoding, body string) string { return `<?xml version="1.0" encoding="` + encoding + `"?>` + body }
	with := func(items string) string { return `<request id="r" path_root="v">` + items + `</request>` }
	for _, c := range [][2]string{
		{plain, "é v"},
		{"\ufeff" + plain + "\r\n\x1a", "é v"},
		{"\r\n\r\n" + declared("utf-8", plain), "é v"},
		{wide("\ufeff"+declared("UTF-16", plain), binary.LittleEndian), "é v"},
		{wide("\ufeff"+declared("ISO-8859-1", plain), binary.BigEndian), "é v"},
		{wide(plain, binary.LittleEndian), "é v"},
		{wide(plain, binary.BigEndian), "é v"},
		{declared("utf-16", plain), "é v"},
		{declared("ISO-8859-1", "<request id='\xe9' path_root='v'/>"), "é v"},
		{declared("windows-1252", "<request id='\x80\x9f' path_root='v'/>"), "€Ÿ v"},
		{`<h:request xmlns:h="urn:h" xmlns:id="urn:i" id="r" h:path_root="v"><h:item path="A" size="1"/></h:request>`, "r v; A [1]"},
		{`<REQUEST xmlns="urn:h" ID=" r " Path_Root = './a\b/'></REQUEST>`, "r a/b"},
		{`<request path_root="v"/>`, " v"},
		{nested, "r v; DATA/M.LBL [3] MD5 9001; DATA/M.IMG [6]"},
		{with(`<item path="A" size="3" hash="` + strings.ToUpper(abcSHA1) + `"/>`), "r v; A [3] SHA-1 a999"},
		{with(`<item path="A" hash="SHA-256:` + abcSHA256 + `" md5="` + abcMD5 + `"/>`), "r v; A [] SHA-256 ba78 MD5 9001"},
		{with(`<item id="group"><item path="A" size="0"/></item>`), "r v; A [0]"},

		{"", "unfinished"},
		{"\n", "unfinished"},
		{"<request id=\"r\" pa\x00\x00\x00\x00", "unfinished"},
		{`<request id="r" path_root="/v">`, "unfinished"},

		{"volume v, please", "request-invalid 1: the file is not XML: it has text outside any element"},
		{"<request id=r path_root=v/>", "request-invalid 1: the XML is malformed: unquoted or missing attribute value in element"},
		{with("\n<item>"), "request-invalid 2: the XML is malformed: element <item> closed by </request>"},
		{`<!DOCTYPE request [<!ENTITY v SYSTEM "v.txt">]><request path_root="&v;"/>`, "request-invalid 1: the XML is malformed: invalid character entity &v;"},
		{"<request id='\xe9' path_root='v'/>", "request-invalid 1: the XML is malformed: invalid UTF-8"},
		{declared("EBCDIC", plain), `request-invalid 1: the XML is malformed: xml: opening charset "EBCDIC": save the request as UTF-8`},
		{`<order id="r"/>`, "request-invalid 1: the top element is <order>, not <request>"},
		{plain + "\n" + plain, "request-invalid 2: there is a second top element; a file holds one request"},
		{`<request id="r"/>`, "request-invalid 1: the request has no path_root"},
		{with(strings.Repeat("<item>", 70)), "request-invalid 1: the elements nest more than 64 deep"},
		{with(`<item file_absolute_path="/v/A"/>`), "request-invalid 1: the item has no file_sub_path, the file's path from path_root"},
		{with(`<item path="A" size="3 kB"/>`), `request-invalid 1: the size "3 kB" is not a number of bytes`},
		{with(`<item path="A" hash="abcd"/>`), `request-invalid 1: the hash "abcd" is no MD5, SHA-1, SHA-256 or SHA-512 in hexadecimal`},
		{with(`<item path="A" sha256="` + abcMD5 + `"/>`), `request-invalid 1: the hash "sha256:` + abcMD5 + `" is no MD5, SHA-1, SHA-256 or SHA-512 in hexadecimal`},
		{with(`<item path="../w/A"/>`), `request-outside 1: path "../w/A" is absolute, leads outside path_root or names nothing in it`},
	} {
		if got := describe(parseRequest([]byte(c[0]))); got != c[1] {
			t.Errorf("%q\n got %s\nwant %s", c[0], got, c[1])
		}
	}
}

func TestEveryPartOfARequestIsUnfinished(t *testing.T) {
	for _, whole := range []string{nested, "\ufeff" + nested, wide("\ufeff"+nested, binary.LittleEndian),
		wide("\ufeff"+nested, binary.BigEndian)} {
		for n := range len(whole) {
			if got := describe(parseRequest([]byte(whole[:n]))); got != "unfinished" {
				t.Fatalf("%q: %s", whole[:n], got)
			}
		}
	}
}

func TestPathsThatLeave(t *testing.T) {
	for _, path := range []string{"/v", `\v`, `C:\v`, "c:v", `\\host\share`, "..", "../v", "v/../w", `v\..\..\w`, ".",
		"./"} {
		if clean, ok := cleanPath(path); ok {
			t.Errorf("%q is taken as %q", path, clean)
		}
	}
}

func FuzzParseRequest(f *testing.F) {
	f.Add([]byte(nested))
	f.Add([]byte(wide(nested, binary.LittleEndian)))
	f.Add([]byte("<?xml version='1.0' encoding='latin1'?><request id='\xe9' path_root='a\\b'/>"))
	f.Fuzz(func(t *testing.T, data []byte) {
		r, err := parseRequest(data)
		if _, ok := errors.AsType[diag.Finding](err); err != nil && !ok {
			t.Fatalf("%v is no finding", err)
		}
		if _, ok := cleanPath(r.pathRoot); err == nil && !ok {
			t.Fatalf("path_root %q was accepted", r.pathRoot)
		}
	})
}
