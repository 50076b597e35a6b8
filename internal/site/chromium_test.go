package site

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// patience bounds each wait, generously, for a busy machine.
const patience = time.Minute

// A browser drives one tab of headless Chromium by the DevTools protocol.
type browser struct {
	t        *testing.T
	in, out  *os.File
	replies  *bufio.Reader
	session  string
	messages int
}

type object = map[string]any

func startBrowser(t *testing.T) *browser {
	if runtime.GOOS == "windows" {
		t.Skip("skipped: Chromium is driven through inherited pipes")
	}
	program := testenv.Program(t, "chromium")
	profile, err := os.MkdirTemp("", "chromium") // not t.TempDir: its helpers may write as they end
	must(t, err)
	command := exec.Command(program, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
		"--disable-background-networking", "--disable-component-update", "--disable-sync",
		"--remote-debugging-pipe", "--window-size=1280,900", "--user-data-dir="+profile)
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
	b := &browser{t: t, in: in, out: out, replies: bufio.NewReader(out)}
	target := b.call("Target.createTarget", object{"url": "about:blank"})
	b.session, _ = b.call("Target.attachToTarget",
		object{"targetId": target["targetId"], "flatten": true})["sessionId"].(string)
	return b
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// call returns nil if the browser refuses, as it may between two pages.
func (b *browser) call(method string, params object) object {
	b.t.Helper()
	b.messages++
	request := object{"id": b.messages, "method": method, "params": params}
	if b.session != "" {
		request["sessionId"] = b.session
	}
	data, _ := json.Marshal(request)
	_, err := b.in.Write(append(data, 0))
	must(b.t, err)
	must(b.t, b.out.SetReadDeadline(time.Now().Add(patience)))
	for {
		data, err := b.replies.ReadBytes(0)
		must(b.t, err)
		var reply struct {
			ID     int
			Result object
		}
		must(b.t, json.Unmarshal(data[:len(data)-1], &reply))
		if reply.ID == b.messages {
			return reply.Result
		}
	}
}

// await returns an expression's value once the page has loaded and it is truthy.
// In it, $ is document.querySelector.
func (b *browser) await(expression string) any {
	b.t.Helper()
	script := `(($) => document.readyState === "complete" && (` + expression +
		`) || false)((s) => document.querySelector(s))`
	for start := time.Now(); time.Since(start) < patience; time.Sleep(20 * time.Millisecond) {
		result, _ := b.call("Runtime.evaluate", object{"expression": script, "returnByValue": true})["result"].(object)
		if value := result["value"]; value != nil && value != false {
			return value
		}
	}
	b.t.Fatalf("never true: %s", expression)
	return nil
}

func (b *browser) visit(url string) {
	b.t.Helper()
	b.call("Page.navigate", object{"url": url})
	b.await(fmt.Sprintf("location.href === %q", url))
}

// click uses the mouse, so it misses an element that is hidden or covered.
func (b *browser) click(selector string) {
	b.t.Helper()
	box := b.await(fmt.Sprintf(`$(%q).scrollIntoView({block: "center"}), $(%[1]q).getClientRects()[0].toJSON()`,
		selector)).(object)
	x, y := box["x"].(float64)+box["width"].(float64)/2, box["y"].(float64)+box["height"].(float64)/2
	for _, kind := range []string{"mousePressed", "mouseReleased"} {
		b.call("Input.dispatchMouseEvent", object{"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1})
	}
}

func (b *browser) press(key string) {
	code := map[string]int{"Tab": 9, "Enter": 13, "Escape": 27, "ArrowLeft": 37, "ArrowRight": 39}[key]
	text := map[string]string{"Enter": "\r"}[key]
	b.call("Input.dispatchKeyEvent", object{"type": "keyDown", "key": key, "windowsVirtualKeyCode": code, "text": text})
	b.call("Input.dispatchKeyEvent", object{"type": "keyUp", "key": key, "windowsVirtualKeyCode": code})
}

func (b *browser) write(selector, text string) {
	b.t.Helper()
	b.click(selector)
	b.call("Input.insertText", object{"text": text})
}
