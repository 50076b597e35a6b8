package main

import (
	"archive/tar"
	"bufio"
	"bytes"
	"crypto/x509"
	"encoding/csv"
	"encoding/pem"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// TestServeTheSample follows every reference in an answer about a converted volume.
func TestServeTheSample(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot be interrupted")
	}
	t.Parallel()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	sample, dir := testenv.Repo("testdata/sample"), t.TempDir()
	check(exec.Command("pds3stac", "convert", sample, "-o", dir).Run())
	server := exec.CommandContext(t.Context(), "pds3stac", "serve", dir, "--addr", "127.0.0.1:0", "--assets", sample)
	stdout, err := server.StdoutPipe()
	check(err)
	check(server.Start())
	line, err := bufio.NewReader(stdout).ReadString('\n')
	check(err)
	get := func(address string) []byte {
		t.Helper()
		response, err := http.Get(address)
		check(err)
		defer response.Body.Close()
		body, err := io.ReadAll(response.Body)
		if err != nil || response.StatusCode != http.StatusOK {
			t.Fatalf("%s: %s %v\n%s", address, response.Status, err, body)
		}
		return body
	}

	base := strings.TrimSpace(strings.TrimPrefix(line, "Serving on "))
	rows, err := csv.NewReader(bytes.NewReader(get(base + "/pdap?RESOURCE_CLASS=PRODUCT&RETURN_TYPE=CSV"))).ReadAll()
	check(err)
	postcards := 0
	for _, row := range rows[1:] {
		cell := func(name string) string { return row[slices.Index(rows[0], name)] }
		for _, name := range []string{"INSTRUMENT_HOST_NAME", "INSTRUMENT_NAME", "INSTRUMENT_TYPE", "TARGET_NAME",
			"TARGET_TYPE", "START_TIME", "CONTRIBUTOR", "PUBLISHING_DATE"} {
			if cell(name) == "" {
				t.Errorf("%s has no %s", cell("URN"), name)
			}
		}
		if icon := cell("ICON_ACCESS_REFERENCE"); icon != "" &&
			strings.HasPrefix(http.DetectContentType(get(icon)), "image/") {
			postcards++
		}
		files := tar.NewReader(bytes.NewReader(get(cell("DATA_ACCESS_REFERENCE"))))
		for header, err := files.Next(); err != io.EOF; header, err = files.Next() {
			check(err)
			got, _ := io.ReadAll(files)
			if want, err := os.ReadFile(filepath.Join(sample, "..", header.Name)); err != nil ||
				!bytes.Equal(got, want) {
				t.Errorf("%s is not the archive's file: %v", header.Name, err)
			}
		}
	}
	if postcards == 0 {
		t.Errorf("no postcard among %d products", len(rows)-1)
	}
	check(server.Process.Signal(os.Interrupt))
	check(server.Wait())
}

// writeCertificate writes the certificate that Go's test servers have for 127.0.0.1, and its key.
func writeCertificate(t *testing.T, certificateFile, keyFile string) {
	web := httptest.NewTLSServer(nil)
	defer web.Close()
	key, err := x509.MarshalPKCS8PrivateKey(web.TLS.Certificates[0].PrivateKey)
	must(t, err)
	for file, block := range map[string]*pem.Block{
		certificateFile: {Type: "CERTIFICATE", Bytes: web.Certificate().Raw}, keyFile: {Type: "PRIVATE KEY", Bytes: key},
	} {
		must(t, os.WriteFile(file, pem.EncodeToMemory(block), 0o600))
	}
}

func TestCurlLogsInOverTLS(t *testing.T) {
	t.Parallel()
	curl, htpasswd := testenv.Program(t, "curl"), testenv.Program(t, "htpasswd")
	sample, top := testenv.Repo("testdata/sample"), t.TempDir()
	in := func(name string) string { return filepath.Join(top, name) }
	must(t, exec.Command("pds3stac", "convert", sample, "-o", in("stac")).Run())
	items, _ := filepath.Glob(in("stac/collections/*/items/*/SFC_0119_R.json"))
	item, err := os.ReadFile(items[0])
	must(t, err)
	const period = `"pds3:proprietary_until": "2999-01-01T00:00:00Z", "pds3:proprietary_groups": ["team"], `
	item = bytes.Replace(item, []byte(`"pds3:source_path"`), []byte(period+`"pds3:source_path"`), 1)
	must(t, os.WriteFile(items[0], item, 0o666))
	line, err := exec.Command(htpasswd, "-nbB", "ann", "open sesame").Output()
	must(t, err)
	must(t, os.WriteFile(in("users"), append(bytes.TrimSpace(line), ":team\n"...), 0o600))
	writeCertificate(t, in("cert.pem"), in("key.pem"))
	base := serveInBackground(t, in("stac"), "--assets", sample, "--users", in("users"),
		"--tls-cert", in("cert.pem"), "--tls-key", in("key.pem"))

	expect := func(want string, args ...string) string {
		t.Helper()
		always := []string{"-q", "-sS", "--noproxy", "*", "--cacert", in("cert.pem"), "-w", "%{http_code}"}
		out, err := exec.Command(curl, append(always, args...)...).CombinedOutput()
		if err != nil || !bytes.HasSuffix(out, []byte(want)) {
			t.Fatalf("curl %q: %v, want %s at the end of\n%.500q", args, err, want, out)
		}
		return string(out)
	}
	table := expect("200", base+"/pdap/files?FILENAME=SFC_0119_R.IMG&RETURN_TYPE=CSV&SHOW_PROPRIETARY=true")
	_, table, _ = strings.Cut(table, ",SFC_0119_R.IMG,")
	address, _, _ := strings.Cut(table, ",")
	data, err := os.ReadFile(filepath.Join(sample, "DATA/IMAGES/01XX/SFC_0119_R.IMG"))
	must(t, err)
	if !strings.HasPrefix(address, "https://") || strings.Contains(expect("200", base+"/stac"), "http://127") {
		t.Fatalf("the server's own addresses, such as %s, are not all HTTPS", address)
	}
	expect("401", address)
	expect("401", "-u", "ann:wrong", address)
	expect(string(data)+"200", "--anyauth", "-u", "ann:open sesame", address)
	headers := expect("200", "-i", "-c", in("jar"), "-d", "USERNAME=ann&PASSWORD=open+sesame", base+"/pdap/login")
	if !strings.Contains(headers, "; HttpOnly; Secure; SameSite=Lax") {
		t.Errorf("the cookie is not safe:\n%s", headers)
	}
	expect(string(data)+"200", "-b", in("jar"), address)
	expect("200", "-b", in("jar"), "-X", "POST", base+"/pdap/logout")
	expect("401", "-b", in("jar"), address)
}

func TestThePrintedAddressCanBeOpened(t *testing.T) {
	for ip, want := range map[string]string{
		"::": "https://localhost:8443", "0.0.0.0": "https://localhost:8443", "::1": "https://[::1]:8443",
	} {
		if got := addressToOpen(&net.TCPAddr{IP: net.ParseIP(ip), Port: 8443}, true); got != want {
			t.Errorf("%s: got %s, want %s", ip, got, want)
		}
	}
}
