package testbrowser

import (
	"bufio"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// A Browser drives one tab of headless Chromium by the DevTools protocol.
type Browser struct {
	T testing.TB // whom a failure is reported to

	in, out  *os.File
	replies  *bufio.Reader
	session  string
	messages int
}

// sparing are the flags that keep Chromium from starting a process for each page, and pages of its own.
var sparing = []string{
	"--no-startup-window", "--disable-extensions", "--disable-component-extensions-with-background-pages",
	"--disable-site-isolation-trials", "--disable-back-forward-cache", "--disable-smooth-scrolling",
	"--disable-features=RenderDocument,SpareRendererForSitePerProcess,ProactivelySwapBrowsingInstance," +
		"WebUIOmniboxPopup,WebUIOmniboxAimPopup,PreloadTopChromeWebUI,OptimizationHints,Translate,MediaRouter",
}

// Start opens a window of 1280 by 900 pixels, which closes with the test.
func Start(t testing.TB) *Browser {
	if runtime.GOOS == "windows" {
		t.Skip("skipped: Chromium is driven through inherited pipes")
	}
	program := testenv.Browser(t, "chromium")
	profile, err := os.MkdirTemp("", "chromium") // not t.TempDir: its helpers may write as they end
	must(t, err)
	command := exec.Command(program, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
		"--disable-background-networking", "--disable-component-update", "--disable-sync",
		"--remote-debugging-pipe", "--window-size=1280,900", "--user-data-dir="+profile)
	command.Args = append(command.Args, sparing...)
	if os.Geteuid() == 0 {
		command.Args = append(command.Args, "--no-sandbox")
	}
	theirIn, in, err := os.Pipe()
	must(t, err)
	out, theirOut, err := os.Pipe()
	must(t, err)
	command.ExtraFiles = []*os.File{theirIn, theirOut}
	must(t, command.Start())
	theirIn.Close()
	theirOut.Close()
	t.Cleanup(func() {
		in.Close() // Chromium ends with its pipe
		defer time.AfterFunc(patience, func() { command.Process.Kill() }).Stop()
		command.Wait()
		out.Close()
		os.RemoveAll(profile)
	})
	b := &Browser{T: t, in: in, out: out, replies: bufio.NewReader(out)}
	target := b.Call("Target.createTarget", Object{"url": "about:blank"})
	b.session, _ = b.Call("Target.attachToTarget",
		Object{"targetId": target["targetId"], "flatten": true})["sessionId"].(string)
	return b
}

// Call sends a command. It returns nil if the browser refuses, as it may between two pages.
func (b *Browser) Call(method string, params Object) Object {
	b.T.Helper()
	b.messages++
	request := Object{"id": b.messages, "method": method, "params": params}
	if b.session != "" {
		request["sessionId"] = b.session
	}
	data, _ := json.Marshal(request)
	_, err := b.in.Write(append(data, 0))
	must(b.T, err)
	must(b.T, b.out.SetReadDeadline(time.Now().Add(patience)))
	for {
		data, err := b.replies.ReadBytes(0)
		must(b.T, err)
		var reply struct {
			ID     int
			Result Object
		}
		must(b.T, json.Unmarshal(data[:len(data)-1], &reply))
		if reply.ID == b.messages {
			return reply.Result
		}
	}
}

// Await returns an expression's value once the page has loaded and it is truthy. A promise is waited
// for. In the expression, $ is document.querySelector and $$ gives an array of all that match.
func (b *Browser) Await(expression string) any {
	b.T.Helper()
	return await(b.T, func(script string) any {
		reply := b.Call("Runtime.evaluate", Object{"expression": script, "returnByValue": true, "awaitPromise": true})
		result, _ := reply["result"].(Object)
		if reply["exceptionDetails"] != nil {
			return nil
		}
		return result["value"]
	}, expression)
}

// Visit opens a page and waits for it.
func (b *Browser) Visit(url string) {
	b.T.Helper()
	b.Call("Page.navigate", Object{"url": url})
	b.Await(fmt.Sprintf("location.href === %q", url))
}

// Phone makes the window that of a small phone with a touch screen.
func (b *Browser) Phone() {
	b.Call("Emulation.setDeviceMetricsOverride",
		Object{"width": 390, "height": 844, "deviceScaleFactor": 1, "mobile": true})
	b.Call("Emulation.setTouchEmulationEnabled", Object{"enabled": true, "maxTouchPoints": 2})
}

// Laptop undoes Phone.
func (b *Browser) Laptop() {
	b.Call("Emulation.clearDeviceMetricsOverride", Object{})
	b.Call("Emulation.setTouchEmulationEnabled", Object{"enabled": false})
}

// Screenshot writes what the window shows to a PNG file.
func (b *Browser) Screenshot(file string) {
	b.T.Helper()
	text, _ := b.Call("Page.captureScreenshot", Object{})["data"].(string)
	data, err := base64.StdEncoding.DecodeString(text)
	must(b.T, err)
	must(b.T, os.WriteFile(file, data, 0o666))
}
