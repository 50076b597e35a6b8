package mapgrid

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

func readCorpus(t *testing.T, name string) (file string, g *Grid, codes string) {
	file = testenv.Shared(t, "corpus/"+name)
	g, codes = read(t, contents(t, file), Rules{})
	if g == nil {
		t.Fatalf("%s is no map", name)
	}
	return file, g, codes
}

// GDAL is right about maps with the default offsets, east longitudes and one radius.
func TestAgainstGDAL(t *testing.T) {
	var maps []map[string]any
	add := func(file string, g *Grid, codes string) {
		if codes != "" {
			t.Errorf("%s: %s", file, codes)
		}
		maps = append(maps, map[string]any{"file": file, "shape": g.Shape, "wkt2": g.WKT2, "transform": g.Transform})
	}
	for _, name := range []string{
		"cassini_radar/BIBQH03N123_D101_T020S03_V03_truncated.IMG", "dawn_fc2/CE_LAMO_Q_00N_036E_MER_CLR_truncated.IMG",
		"lro_lola/LDEM_4.LBL", "lro_lola/LDEM_16.LBL", "lro_lola/alt_pdsimage/LDEM_4.LBL", "lro_lola/ldem_4_original_pds3.lbl",
		"mex_hrsc/h6541_0000_ir4_cropped.img", "mro_hirise/ESP_011707_1440_COLOR.LBL", "mro_hirise/ESP_013951_1955_RED.LBL",
		"mro_hirise/PSP_010737_2050_COLOR.LBL",
	} {
		add(readCorpus(t, "labels/"+name))
	}
	for _, name := range []string{"lola_north", "lola_south", "hirise_north", "hirise_south"} {
		file := filepath.Join("testdata", name+".lbl")
		g, codes := read(t, contents(t, file), Rules{})
		add(file, g, codes)
	}
	text, _ := json.Marshal(maps)
	file := filepath.Join(t.TempDir(), "maps.json")
	if err := os.WriteFile(file, text, 0o666); err != nil {
		t.Fatal(err)
	}
	if faults := testenv.Python(t, "testdata/gdal_corners.py", file); faults != "" {
		t.Error(faults)
	}
}

// For the other maps, the labels' own extents are the only outside word.
func TestAgainstStatedExtents(t *testing.T) {
	for _, c := range []struct {
		name               string
		lon, lat           float64 // stated for a point of the grid, as east and planetocentric
		sample, line, near float64 // that point, and how many pixels the label may be off
	}{
		{"labels/kaguya_mi/MI_MAP_02_N65E328N64E329SC_cropped.img", -32, 65, 0.5, 0.5, 0.05},
		{"labels/kaguya_mi/MIA_3C5_03_01351S791E0024SC_cropped.img", 0.7578125, -78.81201172, 0.5, 0.5, 0.05},
		{"labels/lro_lola/ldem_4_cropped.img", 0, 89.75, 0, 1, 0.01},
		{"labels/magellan_rdrs/FF01.LBL", 141.6269, -18.1813, 0, 1024, 4},
		{"labels/magellan_rdrs/fl73n003_truncated.img", 6.01243, 74, 3184, 0, 2},
		{"labels/magellan_rdrs/fl73n003_alt_truncated.img", 6.01243, 74, 3184, 0, 2},
		{"labels/mgs_moc/mc02_truncated.img", -120, 64.7502, 3840, 0, 0.01},
		{"labels/mgs_mola/mega90n000eb.lbl", 90, 45, 1440, 720, 0.01},
		{"labels/mgs_mola/megt90n000cb.lbl", 90, 45, 360, 180, 0.01},
		{"labels/mro_ctx/P01_001330_1221_XN_57S223W.LBL", 135.03638, -57.375624, 0, 0, 2.5},
		{"labels/viking_vis/pds.img", -135, 17.3292, 0, 320, 1.5},
		{"volumes/mg_1416_part/fo42s186/bo42s186.ibg", 180, -36, 0, 0, 1},
	} {
		_, g, codes := readCorpus(t, c.name)
		if codes != "" {
			t.Errorf("%s: %s", c.name, codes)
			continue
		}
		at, _ := g.Inverse(g.toPlane(c.sample, c.line))
		east := math.Remainder(at[0]-c.lon, 360) * math.Cos(c.lat*degree)
		if off := math.Hypot(east, at[1]-c.lat) * degree * g.label.equatorial / g.Scale; !(off <= c.near) {
			t.Errorf("%s: %v is %.2f pixels from %g, %g", c.name, at, off, c.lon, c.lat)
		}
	}
}

// In these the sample offset leaves out the cosine of CENTER_LATITUDE, or the extents do.
func TestRealContradictions(t *testing.T) {
	for _, name := range []string{
		"mro_crism/t1865_mrrde_70n185_0256_1_cropped.lbl", "mro_hirise/pds_3177.lbl", "mro_hirise/pds_3355.lbl",
	} {
		_, g, codes := readCorpus(t, "labels/"+name)
		if codes != "map-contradiction" || g.Transform != nil || g.WKT2 == "" {
			t.Errorf("%s: findings %q, transform %v", name, codes, g.Transform)
		}
	}
}
