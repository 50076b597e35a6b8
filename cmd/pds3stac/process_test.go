//go:build unix

package main

import (
	"archive/zip"
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

func TestTheManualsExampleMakesACloudOptimisedGeoTIFF(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "gdal_translate")
	page, err := os.ReadFile(testenv.Repo("docs/process.md"))
	must(t, err)
	_, example, _ := strings.Cut(string(page), "\n## ")
	blocks := regexp.MustCompile("(?ms)^```\\w+\n(.*?)^```").FindAllStringSubmatch(example, 3)
	settings, commands, result := blocks[0][1], blocks[1][1], blocks[2][1]

	dir := t.TempDir()
	must(t, os.CopyFS(filepath.Join(dir, "testdata/sample"), os.DirFS(testenv.Repo("testdata/sample"))))
	testtree.Write(t, filepath.Join(dir, "pds3stac.yaml"), settings)
	run := func(name string, args ...string) string {
		command := exec.Command(testenv.Program(t, name), args...)
		command.Dir = dir
		code, text := exitOf(command)
		if code != 0 {
			t.Fatalf("%s: exit %d\n%s", name, code, text)
		}
		return text
	}
	run("sh", "-ec", commands)
	if got := testtree.Files(t, filepath.Join(dir, "area/processed"))["request_1.result.xml"]; got != result {
		t.Errorf("the result is\n%s", got)
	}
	archive, err := zip.OpenReader(filepath.Join(dir, "area/products/request_1.zip"))
	must(t, err)
	defer archive.Close()
	must(t, os.CopyFS(filepath.Join(dir, "unpacked"), archive))
	run("pds3stac", "validate", "unpacked/item.json", "--assets")

	type raster struct {
		Size             [2]int
		GeoTransform     [6]float64
		CoordinateSystem struct{ WKT string }
		Metadata         map[string]map[string]any
		Bands            [1]struct{ Checksum int }
	}
	read := func(file string) (r raster) {
		must(t, json.Unmarshal([]byte(run("gdalinfo", "-json", "-checksum", file)), &r))
		return r
	}
	made, source := read("unpacked/map.tif"), read("testdata/sample/DATA/MAPS/SFC_MAP_PLAINS.LBL")
	if made.Metadata["IMAGE_STRUCTURE"]["LAYOUT"] != "COG" || made.Size != [2]int{95, 60} ||
		made.Bands != source.Bands || !strings.Contains(made.CoordinateSystem.WKT, "3396190") {
		t.Errorf("GDAL reads %+v", made)
	}
	// By its label, the map starts 7 degrees west of its centre and 7 south of the equator, at 5 pixels a degree.
	const degree = 3396190 * math.Pi / 180
	for i, want := range []float64{-7 * degree, degree / 5, 0, -7 * degree, 0, -degree / 5} {
		if math.Abs(made.GeoTransform[i]-want) > 1 {
			t.Errorf("the transform is %v; want %f at %d", made.GeoTransform, want, i)
		}
	}
	t.Run("pystac", func(t *testing.T) {
		const script = `import pystac, sys; print(pystac.read_file(sys.argv[1]).get_derived_from()[0].id)`
		if got := testenv.Python(t, "-c", script, filepath.Join(dir, "unpacked/item.json")); got != "SFC_MAP_PLAINS\n" {
			t.Errorf("the source is %q", got)
		}
	})
}

// newProcessing makes a catalogue of one product, P. It returns a function that
// makes an area in a folder, and gives the arguments that process it.
func newProcessing(t *testing.T, profiles string) func(area string) []string {
	dir := t.TempDir()
	volume := testtree.Volume(t, dir, "V1", "TST-M-CAM-3-RDR-V1.0")
	testtree.Product(t, volume, "P")
	if code, text := exitOf(exec.Command("pds3stac", "convert", volume, "-o", dir+"/stac")); code != 0 {
		t.Fatal(text)
	}
	testtree.Write(t, dir+"/c.yaml", "processing:\n"+profiles)
	return func(area string) []string {
		must(t, os.MkdirAll(filepath.Join(area, "requests"), 0o777))
		return []string{"process", area, "--catalogue", dir + "/stac", "-c", dir + "/c.yaml"}
	}
}

func askFor(t *testing.T, area string, id int, profile string) {
	temp := filepath.Join(area, "requests", ".draft")
	testtree.Write(t, temp, fmt.Sprintf(`<REQUEST><OBSID VALUE="P"/><PROFILE VALUE=%q/></REQUEST>`, profile))
	must(t, os.Chtimes(temp, time.Time{}, time.Now().Add(-time.Minute)))
	must(t, os.Rename(temp, filepath.Join(area, "requests", fmt.Sprintf("request_%d.xml", id))))
}

func TestProcessMayDieAtAnyInstant(t *testing.T) {
	t.Parallel()
	argsFor := newProcessing(t, `
  good: {command: [sh, -c, 'cat "$1" >> a; cat "$1" >> b', sh, "{data}"]}
  bad: {command: [sh, -c, 'echo > a; exit 1']}`)
	newArea := func() (area string, args []string) {
		area = t.TempDir()
		args = argsFor(area)
		for id, profile := range []string{"good", "bad", "good"} {
			askFor(t, area, id, profile)
		}
		return area, args
	}
	want, args := newArea()
	if code, text := exitOf(exec.Command("pds3stac", args...)); code != 1 || !present(want, "products/request_2.zip") {
		t.Fatalf("exit %d\n%s", code, text)
	}
	stages := []string{"processing/request_0.xml", ".pds3stac/tmp/*/out/a", ".pds3stac/tmp/*/*zip*",
		".pds3stac/pending", ".pds3stac/pending/verdict.json", "products/request_0.zip", "processed/request_1.result.xml"}
	unrecorded, recorded := 0, 0
	// A recorded verdict is soon filed, so it may take further tries to catch one.
	for seed := uint64(0); seed < 14 || recorded == 0 && seed < 140; seed++ {
		area, args := newArea()
		signal := []os.Signal{syscall.SIGKILL, syscall.SIGKILL, syscall.SIGTERM}[seed%3]
		killAt(t, exec.Command("pds3stac", args...), filepath.Join(area, stages[seed%7]), signal,
			rand.New(rand.NewPCG(seed, 22)))
		if present(area, ".pds3stac/pending/verdict.json") {
			recorded++
		} else if inHand, _ := os.ReadDir(filepath.Join(area, "processing")); len(inHand) > 0 {
			unrecorded++
		}
		if code, text := exitOf(exec.Command("pds3stac", args...)); code > 1 {
			t.Fatalf("seed %d: exit %d\n%s", seed, code, text)
		}
		testtree.Same(t, area, want)
	}
	t.Logf("%d runs died before a verdict, and %d after one", unrecorded, recorded)
	if unrecorded == 0 || recorded == 0 {
		t.Error("a stage was never caught")
	}
}

// The command and its child hold a pipe open, so it ends when both are dead.
func TestNoProcessOutlivesItsRequest(t *testing.T) {
	t.Parallel()
	const command = `[sh, -c, 'trap "" HUP INT TERM; exec > "$PIPE"; sleep 600 & echo started; wait']`
	argsFor := newProcessing(t, "  long: {command: "+command+"}\n  limited: {timeout: 2s, command: "+command+"}")
	for _, c := range []struct {
		profile string
		signal  syscall.Signal // 0 is none
		code    int
	}{{"long", syscall.SIGKILL, -1}, {"long", syscall.SIGINT, 2}, {"limited", 0, 1}} {
		area := t.TempDir()
		run := exec.CommandContext(t.Context(), "pds3stac", argsFor(area)...)
		askFor(t, area, 1, c.profile)
		must(t, syscall.Mkfifo(area+"/pipe", 0o666))
		run.Env = append(os.Environ(), "PIPE="+area+"/pipe")
		pipe, err := os.OpenFile(area+"/pipe", os.O_RDONLY|syscall.O_NONBLOCK, 0)
		must(t, err)
		defer pipe.Close()
		pipe.SetDeadline(time.Now().Add(time.Minute))
		untilStarted, err := os.OpenFile(area+"/pipe", os.O_WRONLY, 0)
		must(t, err)
		must(t, run.Start())
		_, err = bufio.NewReader(pipe).ReadString('\n')
		must(t, err)
		untilStarted.Close()

		run.Process.Signal(c.signal)
		if _, err := io.ReadAll(pipe); err != nil {
			t.Errorf("%v: the command lives on: %v", c, err)
		}
		run.Wait()
		code := run.ProcessState.ExitCode()
		if code != c.code || present(area, "processed/request_1.xml") != (code == 1) {
			t.Errorf("%v: exit %d, with %v", c, code, testtree.Files(t, area+"/processed"))
		}
	}
}

func TestProcessWatchesUntilASignal(t *testing.T) {
	t.Parallel()
	area := t.TempDir()
	args := newProcessing(t, `  copy: {command: [cp, "{data}", .]}`)(area)
	command := exec.CommandContext(t.Context(), "pds3stac", append(args, "--watch", "--interval", "20ms")...)
	output, _ := command.StdoutPipe()
	must(t, command.Start())
	defer time.AfterFunc(2*time.Minute, func() { command.Process.Kill() }).Stop()
	lines := bufio.NewScanner(output)
	for id, c := range [][2]string{{"none", "failed (process-profile-unknown)"}, {"copy", "processed (1 file made"}} {
		askFor(t, area, id, c[0])
		if !lines.Scan() || !strings.Contains(lines.Text(), c[1]) {
			t.Fatalf("got %q, want %q", lines.Text(), c[1])
		}
	}
	if code, text := exitOf(exec.Command("pds3stac", args...)); code != 2 || !strings.Contains(text, "another run") {
		t.Errorf("a second run: exit %d\n%s", code, text)
	}
	command.Process.Signal(syscall.SIGTERM)
	must(t, command.Wait())
}
