package browse

import (
	"bytes"
	"fmt"
	"image"
	"image/gif"
	"image/jpeg"
	"image/png"
	"io/fs"
	"path"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/testkit/synth/odl"
)

var abbreviations = strings.NewReplacer("; ", "\r\n", "ID=", "PRODUCT_ID = ", "OF=", "SOURCE_PRODUCT_ID = ", "USE=",
	"BROWSE_USAGE_ID = ", "SET=", "DATA_SET_ID = ")

// files makes a volume of lines, in which a name with no folder is in BROWSE:
//
//	A.PNG                     a picture, 3 by 2 pixels
//	A.LBL: OF=P; USE=PRIMARY  a label
//	A: OF=P                   A.PNG, and A.LBL pointing to it
//	A.PNG= text               any other file
//	| A.LBL A.PNG P PRIMARY   a row of the browse index; without a usage, it has no such column
func files(lines string) fstest.MapFS {
	fsys := fstest.MapFS{}
	place := func(name string) string {
		if !strings.Contains(name, "/") {
			return "BROWSE/" + name
		}
		return strings.TrimPrefix(name, "/")
	}
	add := func(name string, data []byte) { fsys[place(name)] = &fstest.MapFile{Data: data} }
	var table odl.Table
	var rows []byte
	for line := range strings.SplitSeq(lines, " & ") {
		if row, ok := strings.CutPrefix(line, "| "); ok {
			cells := strings.Fields(row)
			cells[0] = place(cells[0])
			table = odl.Table{odl.Character("FILE_SPECIFICATION_NAME", 30), odl.Character("PRODUCT_ID", 9),
				odl.Character("SOURCE_PRODUCT_ID", 9), odl.Character("BROWSE_USAGE_ID", 9)}[:len(cells)]
			rows = table.AppendRow(rows, cells...)
		} else if name, statements, ok := strings.Cut(line, ": "); ok {
			if path.Ext(name) == "" {
				add(name+".PNG", picture(".png"))
				name, statements = name+".LBL", fmt.Sprintf(`^IMAGE = "%s.PNG"; %s`, path.Base(name), statements)
			}
			add(name, []byte(abbreviations.Replace("PDS_VERSION_ID = PDS3; "+statements+"; END; ")))
		} else if name, text, ok := strings.Cut(line, "= "); ok {
			add(name, []byte(text))
		} else {
			add(line, picture(filename.Lower(path.Ext(line))))
		}
	}
	if table != nil {
		add("INDEX/BROWSE_INDEX.TAB", rows)
		add("INDEX/BROWSE_INDEX.LBL", table.Label("BROWSE_INDEX", bytes.Count(rows, []byte("\n")), ""))
	}
	return fsys
}

func picture(ext string) []byte {
	var b bytes.Buffer
	switch m := image.NewGray(image.Rect(0, 0, 3, 2)); mediaType(ext) {
	case "image/jpeg":
		jpeg.Encode(&b, m, nil)
	case "image/gif":
		gif.Encode(&b, m, nil)
	default:
		png.Encode(&b, m)
	}
	return b.Bytes()
}

// product is ID, or ID@PATH with the path of its label, or SET:either.
func product(text string) Product {
	dataSet, rest, ok := strings.Cut(text, ":")
	if !ok {
		dataSet, rest = "", text
	}
	id, label, ok := strings.Cut(rest, "@")
	if !ok {
		label = "DATA/" + stem(id) + ".LBL"
	}
	return Product{ID: id, DataSet: dataSet, Path: label, Files: []string{withExtension(label, ".IMG")}}
}

// resolve returns each product's images, the postcard marked * and a missing one ?, and the findings.
func resolve(
	t testing.TB, fsys fs.FS, rules Rules, products string,
) (set *Set, images string, findings []diag.Finding) {
	report := func(f diag.Finding) { findings = append(findings, f) }
	set, err := Load(t.Context(), fsys, rules, 0, report)
	if err != nil {
		t.Fatal(err)
	}
	var all []string
	for text := range strings.FieldsSeq(products) {
		var own []string
		for _, i := range set.For(product(text), report) {
			own = append(own, strings.Repeat("*", int(bit(i.Postcard)))+strings.TrimPrefix(i.Path,
				"BROWSE/")+strings.Repeat("?", int(bit(!i.OnDisk)))+"="+string(i.Usage[0]))
		}
		all = append(all, strings.Join(own, " "))
	}
	set.Finish(report)
	return set, strings.Join(all, " | "), findings
}

func codes(findings []diag.Finding) string {
	var all []string
	for _, f := range findings {
		all = append(all, strings.TrimPrefix(f.Code, "browse-"))
	}
	return strings.Join(all, " ")
}

func TestImagesOfProducts(t *testing.T) {
	const oneDataSet = "/VOLDESC.CAT: OBJECT = VOLUME; SET=X; END_OBJECT"
	for _, c := range []struct{ name, files, products, images, findings string }{
		{"no browse", "DATA/P.PNG", "P", "", ""},
		{"order", `A: OF=(P,Q); USE=SECONDARY & B: OF=P; USE=SECONDARY & C: OF={P,Q} & D: OF=P; USE=primary`, "P Q", "*D.PNG=p C.PNG=o B.PNG=s A.PNG=o | *C.PNG=o A.PNG=o", ""},
		{"source by file name", "A: OF=f.img & B: OF=G & C: OF=H.LBL", "P@DATA/F.LBL Q@DATA/G.LBL R@DATA/H.LBL", "*A.PNG=p | *B.PNG=p | *C.PNG=p", ""},
		{"source with and without extension", "A: OF=P & B: OF=Q.DAT", "P.DAT@DATA/1.LBL Q@DATA/2.LBL", "*A.PNG=p | *B.PNG=p", ""},
		{"source by path", `A: OF="DATA/B/F.IMG"`, "P@DATA/A/F.LBL Q@DATA/B/F.LBL", " | *A.PNG=p", ""},
		{"versions are no extensions", `A: OF="P_V1.0"`, "P_V1.0 P_V1.1", "*A.PNG=p | ", ""},
		{"extensions tell products apart", `A: OF=P.DAT`, "P.DAT P.TAB", "*A.PNG=p | ", ""},
		{"an id before another's file name", "A: OF=F & B: OF=G", "F@DATA/1/F.LBL G@DATA/2/F.LBL", "*A.PNG=p | *B.PNG=p", ""},
		{"an id before another's stem", "A: OF=F & B: OF=F.CAL", "F@DATA/1.LBL F.CAL@DATA/2.LBL", "*A.PNG=p | *B.PNG=p", ""},
		{"versions in mirrored folders", "BROWSE/1/A: OF=P; USE=PRIMARY & BROWSE/2/A: OF=P; USE=PRIMARY & DATA/1/P.LBL= x & DATA/2/P.LBL= x", "P@DATA/1/P.LBL P@DATA/2/P.LBL", "*1/A.PNG=p | *2/A.PNG=p", ""},
		{"ids are text", `A: OF=0010`, "0010 10", "*A.PNG=p | ", ""},
		{"a source named twice is one", "A: OF=(P,P)", "P", "*A.PNG=p", ""},
		{"data sets", "A: OF=P; SET=X & B: OF=P; SET=y & C: ID=Q; SET={X,Z}", "X:P Y:P Z:P Y:Q Z:Q", "*A.PNG=p | *B.PNG=p |  |  | *C.PNG=p", ""},
		{"another data set", "A: OF=P; SET=Y", "X:P", "", "source-unknown"},
		{"a slip in the only data set", "A: OF=P; SET=Y & " + oneDataSet, "X:P", "*A.PNG=p", "data-set"},

		{"two primaries", "B: OF=P; USE=PRIMARY & A: OF=P; USE=PRIMARY", "P", "*A.PNG=p B.PNG=s", "two-primaries"},
		{"declared before unranked", "A: OF=P & B: OF=P; USE=PRIMARY", "P", "*B.PNG=p A.PNG=s", ""},
		{"unranked", `A_000: OF=P & A: OF=P; USE="N/A" & A-1: OF=P`, "P", "*A.PNG=p A-1.PNG=s A_000.PNG=s", ""},
		{"only secondaries", "B: OF=P; USE=SECONDARY & A: OF=P; USE=SECONDARY", "P", "*A.PNG=s B.PNG=s", "no-primary"},
		{"only a secondary overview", "A: OF=(P,Q); USE=SECONDARY", "P Q", "*A.PNG=o | *A.PNG=o", ""},
		{"unknown usage", "A: OF=P; USE=BEST & B: OF=P", "P", "*B.PNG=p A.PNG=s", "usage-unknown"},
		{"unknown usage in both", "A: OF=P; USE=BEST & | A.LBL A P BEST", "P", "*A.PNG=s", "usage-unknown"},
		{"unknown usage in the index", "A.PNG & | A.LBL A P BEST", "P", "*A.PNG=s", "label-missing usage-unknown"},
		{"unknown source", "P: OF=NONE; USE=PRIMARY", "P", "", "source-unknown"},
		{"unknown source of an overview", "A: OF=(P,NONE)", "P", "*A.PNG=o", "source-unknown"},
		{"missing primary", `A.LBL: ^IMAGE = "A.PNG"; OF=P; USE=PRIMARY & B: OF=P; USE=SECONDARY`, "P", "*B.PNG=s A.PNG?=p", "image-missing"},
		{"nothing on disk", `A.LBL: ^IMAGE = "A.PNG"; OF=P`, "P", "*A.PNG?=p", "image-missing"},
		{"no image at all", `A.LBL: OF=P`, "P", "", "image-missing"},
		{"image outside", `A.LBL: ^IMAGE = "../../A.PNG"; OF=P; USE=PRIMARY`, "P", "", "image-missing"},
		{"damaged image", `A.LBL: OF=P & A.PNG= none`, "P", "*A.PNG=p", "image-unreadable"},
		{"damaged label", "P.LBL= \x00\x01 & P.PNG", "P", "*P.PNG=p", "label-unreadable"},

		{"index", "A: OF=P; USE=PRIMARY & | A.LBL A.PNG P PRIMARY", "P", "*A.PNG=p", ""},
		{"index without usage", "A: OF=P; USE=SECONDARY & B: OF=P & | A.LBL A P & | B.LBL B P", "P", "*B.PNG=p A.PNG=s", ""},
		{"index gives the source", "A: ID=A & | A.LBL A P N/A", "P", "*A.PNG=p", ""},
		{"index spells it otherwise", "A: OF=P & | browse/a.lbl A p.img N/A", "P", "*A.PNG=p", ""},
		{"index names the image", "A: OF=P & | A.PNG A P N/A", "P", "*A.PNG=p", ""},
		{"index from the browse folder", "BROWSE/1/A: OF=P & | 1/A.LBL A P N/A", "P", "*1/A.PNG=p", ""},
		{"index from above the root", "A: OF=P & | VOL/BROWSE/A.LBL A P N/A", "P", "*A.PNG=p", ""},
		{"index points elsewhere", "QL/A: OF=P & | QL/A.LBL A P N/A", "P", "*QL/A.PNG=p", ""},
		{"index leaves the volume", "| ../A.LBL A.PNG P N/A", "P", "", "index-unreadable"},
		{"index lists a note", "A: OF=P & INFO.TXT= words & | A.LBL A P N/A & | INFO.TXT N/A N/A N/A", "P", "*A.PNG=p", ""},
		{"sources disagree", "A: OF=P & | A.LBL A Q N/A", "P Q", " | *A.PNG=p", "index-mismatch"},
		{"a source is left out", "A: OF=(P,Q) & | A.LBL A P N/A", "P Q", "*A.PNG=p | ", "index-mismatch"},
		{"usages disagree", "A: OF=P; USE=SECONDARY & | A.LBL A P PRIMARY", "P", "*A.PNG=p", "index-mismatch"},
		{"label not listed", "A: OF=P & B: OF=Q & | A.LBL A P N/A", "P Q", "*A.PNG=p | *B.PNG=p", "unindexed"},
		{"label absent", "A.JPG & | A.LBL A P N/A & | A.LBL A Q N/A", "P Q", "*A.JPG=o | *A.JPG=o", "label-missing"},
		{"label and image absent", "| A.LBL B.PNG P N/A", "P", "*B.PNG?=p", "label-missing image-missing"},
		{"damaged index", "A: OF=P & INDEX/BROWINDX.LBL: ^TABLE = \"NONE.TAB\"", "P", "*A.PNG=p", "index-unreadable"},

		{"attached", "A.IMG: ^IMAGE = 2; OF=P", "P", "A.IMG=p", ""},
		{"attached primary", "A.IMG: ^IMAGE = 2; OF=P; USE=PRIMARY & B: OF=P; USE=SECONDARY", "P", "*B.PNG=s A.IMG=p", ""},
		{"attached, and a picture", "P.IMG: ^IMAGE = 2; ID=P & EXTRAS/P.GIF", "P", "*EXTRAS/P.GIF=p P.IMG=s", ""},
		{"several images", `A.LBL: ^DOCUMENT = ("A.TIF", "A.JPG"); OF=(P); USE=PRIMARY & A.TIF & A.JPG`, "P", "*A.JPG=p A.TIF=s", ""},
		{"no pointer", "A.LBL: ID=A.LBL; OF=P & A.PNG", "P", "*A.PNG=p", ""},
		{"file name", `A.LBL: FILE_NAME = "B.GIF"; OF=P & B.GIF`, "P", "*B.GIF=p", ""},
		{"compressed", `A.LBL: OF=P; OBJECT = COMPRESSED_FILE; FILE_NAME = "A.JP2"; END_OBJECT; OBJECT = UNCOMPRESSED_FILE; ^IMAGE = "A.IMG"; END_OBJECT & A.JP2`, "P", "A.JP2=p", ""},
		{"descriptions are no images", `A: OF=P; ^INSTRUMENT_DESC = "B.PDF"`, "P", "*A.PNG=p", ""},
		{"lower case", `browse/a.lbl: ^IMAGE = "A.PNG"; OF=P & browse/a.png`, "P", "*browse/a.png=p", ""},
		{"a folder for each data set", "EDR/BROWSE/A: OF=P", "P@EDR/DATA/P.LBL", "*EDR/BROWSE/A.PNG=p", ""},
		{"deep in the data", "DATA/1/2/BROWSE/A: OF=P", "P@DATA/1/2/P.LBL", "*DATA/1/2/BROWSE/A.PNG=p", ""},
		{"namesakes deep in the data", "DATA/1/BROWSE/F.JPG & DATA/1/F.LBL= x & DATA/2/BROWSE/F.JPG & DATA/2/F.LBL= x", "P@DATA/1/F.LBL Q@DATA/2/F.LBL", "*DATA/1/BROWSE/F.JPG=p | *DATA/2/BROWSE/F.JPG=p", ""},

		{"shared id", "A_DENOM: ID=P & A_NUMER: ID=P & A_RATIOED: ID=P", "P", "*A_RATIOED.PNG=p A_NUMER.PNG=s A_DENOM.PNG=s", ""},
		{"shared id before name", "Q: ID=P & P.JPG", "P", "*Q.PNG=p", ""},
		{"shared id with the product's sources", "A: ID=P; OF=(RAW1,RAW2)", "P", "*A.PNG=p", "source-unknown source-unknown"},
		{"parallel tree", "BROWSE/1/P.JPG & BROWSE/1/P.GIF & BROWSE/1/P1.JPG", "P@DATA/1/P.LBL", "*1/P.GIF=p 1/P.JPG=s", ""},
		{"unlike trees", "BROWSE/JUNE/P.JPG", "P@DATA/1/P.LBL", "*JUNE/P.JPG=p", ""},
		{"namesakes", "BROWSE/CAL/1/F.JPG & DATA/CAL/1/F.LBL= x & DATA/RAW/1/F.LBL= x", "P@DATA/RAW/1/F.LBL Q@DATA/CAL/1/F.LBL", " | *CAL/1/F.JPG=p", ""},
		{"affixes", "PRV_P.PNG & Q_QL.PNG & R_CALIB.JPG & S_OTHER.PNG", "P Q R S", "*PRV_P.PNG=p | *Q_QL.PNG=p | *R_CALIB.JPG=p | ", ""},
		{"HiRISE", "EXTRAS/E_RED.thumb.jpg & EXTRAS/E_RED.NOMAP.browse.jpg & EXTRAS/E_RED.browse.jpg & EXTRAS/E_IRB.NOMAP.browse.jpg", "E_RED E_COLOR", "*EXTRAS/E_RED.browse.jpg=p EXTRAS/E_RED.NOMAP.browse.jpg=s EXTRAS/E_RED.thumb.jpg=s | *EXTRAS/E_IRB.NOMAP.browse.jpg=p", ""},
		{"Cassini", "extras/thumbnail/1/N.IMG.jpeg_small & extras/full/1/N.IMG.png & extras/browse/1/N.IMG.jpeg", "1_N.122@data/1/N.LBL", "*extras/browse/1/N.IMG.jpeg=p extras/thumbnail/1/N.IMG.jpeg_small=s extras/full/1/N.IMG.png=s", ""},
		{"MSL", "EXTRAS/EDR/S/FULL/1/P.JPG & EXTRAS/EDR/S/BROWSE/1/P.JPG", "P@DATA/EDR/S/1/P.LBL", "*EXTRAS/EDR/S/BROWSE/1/P.JPG=p EXTRAS/EDR/S/FULL/1/P.JPG=s", ""},
		{"extras are never at fault", `EXTRAS/P.LBL: ^IMAGE = ("P.TIF", "GONE.TIF"); OF=NONE & EXTRAS/P.TIF`, "P", "EXTRAS/P.TIF=p", ""},
	} {
		_, images, findings := resolve(t, files(c.files), Rules{}, c.products)
		if images != c.images || codes(findings) != c.findings {
			t.Errorf("%s:\n got %q, %v\nwant %q, %s", c.name, images, findings, c.images, c.findings)
		}
	}
}

func TestDescriptionOfImages(t *testing.T) {
	fsys := files(`A.LBL: ^IMAGE = "A.JPG"; OF=P; USE=PRIMARY & A.JPG= ` + string(picture(".png")) +
		` & B: OF=P; USE=SECONDARY; OBJECT = IMAGE; DESCRIPTION = "A plot"; LINES = 700; LINE_SAMPLES = 900; END_OBJECT & C: OF=P; USE=SECONDARY`)
	set, _, _ := resolve(t, fsys, Rules{}, "")
	size := int64(len(picture(".png")))
	want := []Image{
		{Path: "BROWSE/A.JPG", Label: "BROWSE/A.LBL", MediaType: "image/png", Usage: Primary, Postcard: true, OnDisk: true, Size: size, Width: 3, Height: 2},
		{Path: "BROWSE/B.PNG", Label: "BROWSE/B.LBL", MediaType: "image/png", Title: "A plot", Usage: Secondary, OnDisk: true, Size: size, Width: 900, Height: 700},
		{Path: "BROWSE/C.PNG", Label: "BROWSE/C.LBL", MediaType: "image/png", Usage: Secondary, OnDisk: true, Size: size},
	}
	if got := set.For(product("P"), nil); !slices.Equal(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	if got := slices.Collect(set.Labelled()); len(got) != 3 {
		t.Errorf("labelled images: %+v", got)
	}
}

func TestFindingsNameFileAndLine(t *testing.T) {
	_, _, findings := resolve(t,
		files(`A: OF=X & B.LBL: OF=P; ^IMAGE = "B.GIF"; USE=BEST & | B.LBL B P BEST & C: OF=Y & | C.LBL C Y N/A`),
		Rules{}, "P")
	var got []string
	for _, f := range findings {
		got = append(got, fmt.Sprint(f.Code, " ", f.File, ":", f.Line))
	}
	want := []string{
		"browse-unindexed BROWSE/A.LBL:0", "browse-usage-unknown BROWSE/B.LBL:4", "browse-image-missing BROWSE/B.LBL:3",
		"browse-source-unknown BROWSE/A.LBL:3", "browse-source-unknown INDEX/BROWSE_INDEX.TAB:2",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestGivenRulesReplaceTheirOwnField(t *testing.T) {
	rules := Rules{Folders: []string{"quick*"}, Prefer: []string{"*.PNG"}}
	if _, got, _ := resolve(t, files("QUICKLOOK/P.JPG & QUICKLOOK/P_QL.PNG & P.GIF"), rules,
		"P"); got != "*QUICKLOOK/P_QL.PNG=p QUICKLOOK/P.JPG=s" {
		t.Error(got)
	}
}

func TestNameThatRecursInEveryFolder(t *testing.T) {
	var lines []string
	for i := range 2 * crowd {
		lines = append(lines, fmt.Sprintf("BROWSE/%d/F.JPG", i))
	}
	if _, got, _ := resolve(t, files(strings.Join(lines, " & ")), Rules{},
		"P@DATA/7/F.LBL Q@DATA/X/F.LBL"); got != "*7/F.JPG=p | " {
		t.Error(got)
	}
}

// The index has the slips of the PSA's own examples: ROW_BYTES and START_BYTE
// are off, the last cell is not padded, and PRODUCT_ID ends in .PNG there but in .LBL in the labels.
func TestIndexWithSlips(t *testing.T) {
	fsys := files(`S_1.LBL: ID=S_1.LBL; OF=S_1.DAT; USE=PRIMARY & S_1.PNG & S_ALL.LBL: ID=S_ALL.LBL; OF=("S_1.DAT", "S_2.DAT"); USE=SECONDARY & S_ALL.PNG`)
	label := "PDS_VERSION_ID = PDS3\nRECORD_TYPE = FIXED_LENGTH\nRECORD_BYTES = 111\nFILE_RECORDS = 3\n^INDEX_TABLE " +
		"= \"BROWSE_INDEX.TAB\"\nOBJECT = INDEX_TABLE\nROWS = 3\nROW_BYTES = 101\nCOLUMNS = 8\n"
	for i, place := range [][2]int{{2, 20}, {25, 9}, {37, 7}, {47, 19}, {69, 10}, {81, 4}, {86, 4}, {91, 9}} {
		label += fmt.Sprintf("OBJECT = COLUMN\nNAME = %s\nDATA_TYPE = %s\nSTART_BYTE = %d\nBYTES = "+
			"%d\n//COLUMN_NUMBER = %d\nEND_OBJECT = COLUMN\n",
			columns[i].name, columns[i].dataType, place[0], place[1], i+1)
	}
	fsys["INDEX/BROWSE_INDEX.LBL"] = &fstest.MapFile{Data: odl.Textf("%sEND_OBJECT = INDEX_TABLE\nEND\n", label)}
	fsys["INDEX/BROWSE_INDEX.TAB"] = &fstest.MapFile{Data: odl.Textf(`"BROWSE/S_1.LBL  ","S_1.PNG  ","S_1.DAT","2020-01-02T03:04:05","X-M-3-V1.0",0001,0000,"PRIMARY"
"BROWSE/S_ALL.LBL","S_ALL.PNG","S_1.DAT","2020-01-02T03:04:05","X-M-3-V1.0",0001,0000,"SECONDARY"
"BROWSE/S_ALL.LBL","S_ALL.PNG","S_2.DAT","2020-01-02T03:04:05","X-M-3-V1.0",0001,0000,"SECONDARY"
`)}
	_, images, findings := resolve(t, fsys, Rules{}, "X-M-3-V1.0:S_1.DAT X-M-3-V1.0:S_2.DAT")
	if images != "*S_1.PNG=p S_ALL.PNG=o | *S_ALL.PNG=o" || !strings.Contains(codes(findings), "table-positions") ||
		slices.ContainsFunc(findings, func(f diag.Finding) bool { return strings.HasPrefix(f.Code, "browse-") }) {
		t.Error(images, findings)
	}
}
