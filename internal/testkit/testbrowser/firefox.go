package testbrowser

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// A Firefox drives one tab of headless Firefox by its Marionette protocol.
type Firefox struct {
	t          testing.TB
	connection net.Conn
	replies    *bufio.Reader
	messages   int
}

// firefoxSettings let it choose a free port, and keep it from looking up any host or starting needless processes.
const firefoxSettings = `user_pref("marionette.port", 0);
user_pref("network.dns.disabled", true);
user_pref("network.trr.mode", 5);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
user_pref("dom.ipc.processPrelaunch.enabled", false);
user_pref("fission.autostart", false);
user_pref("browser.newtab.preload", false);
user_pref("browser.newtabpage.enabled", false);
user_pref("browser.startup.page", 0);
user_pref("browser.preonboarding.enabled", false);
user_pref("extensions.webextensions.remote", false);
user_pref("toolkit.telemetry.unified", false);
user_pref("ui.prefersReducedMotion", 1);
`

// StartFirefox opens a window of 1280 by 900 pixels, which closes with the test.
func StartFirefox(t testing.TB) *Firefox {
	program := testenv.Browser(t, "firefox-esr")
	profile, err := os.MkdirTemp("", "firefox") // not t.TempDir: its helpers may write as they end
	must(t, err)
	must(t, os.WriteFile(filepath.Join(profile, "user.js"), []byte(firefoxSettings), 0o666))
	command := exec.Command(program, "--headless", "--marionette", "--no-remote", "--profile", profile,
		"--window-size", "1280,900")
	command.Env = append(os.Environ(), "HOME="+profile, "MOZ_CRASHREPORTER_DISABLE=1")
	must(t, command.Start())
	t.Cleanup(func() {
		command.Process.Kill() // its helpers end with it
		command.Wait()
		os.RemoveAll(profile)
	})
	f := &Firefox{t: t, connection: dialMarionette(t, profile)}
	t.Cleanup(func() { f.connection.Close() })
	f.replies = bufio.NewReader(f.connection)
	f.receive() // the greeting
	f.call("WebDriver:NewSession", Object{})
	return f
}

// dialMarionette waits until Firefox has said in its profile where it listens.
func dialMarionette(t testing.TB, profile string) net.Conn {
	for start := time.Now(); time.Since(start) < 2*patience; time.Sleep(50 * time.Millisecond) {
		if port, _ := os.ReadFile(filepath.Join(profile, "MarionetteActivePort")); len(port) > 0 {
			connection, err := net.Dial("tcp", "127.0.0.1:"+strings.TrimSpace(string(port)))
			must(t, err)
			return connection
		}
	}
	t.Fatal("Firefox did not start")
	return nil
}

// receive reads one message, which follows its length and a colon.
func (f *Firefox) receive() []byte {
	f.t.Helper()
	must(f.t, f.connection.SetReadDeadline(time.Now().Add(2*patience)))
	var length int
	_, err := fmt.Fscanf(f.replies, "%d:", &length)
	must(f.t, err)
	message := make([]byte, length)
	_, err = io.ReadFull(f.replies, message)
	must(f.t, err)
	return message
}

// try returns a command's value, or why it was refused.
func (f *Firefox) try(command string, params Object) (value any, refusal any) {
	f.t.Helper()
	f.messages++
	request, _ := json.Marshal([]any{0, f.messages, command, params})
	_, err := fmt.Fprintf(f.connection, "%d:%s", len(request), request)
	must(f.t, err)
	var reply [4]any
	must(f.t, json.Unmarshal(f.receive(), &reply))
	result, _ := reply[3].(Object)
	return result["value"], reply[2]
}

func (f *Firefox) call(command string, params Object) {
	f.t.Helper()
	if _, refusal := f.try(command, params); refusal != nil {
		f.t.Fatalf("%s: %v", command, refusal)
	}
}

// Await is [Browser.Await].
func (f *Firefox) Await(expression string) any {
	f.t.Helper()
	return await(f.t, func(script string) any {
		value, _ := f.try("WebDriver:ExecuteScript", Object{"script": "return " + script, "args": []any{}})
		return value
	}, expression)
}

// Visit opens a page and waits for it.
func (f *Firefox) Visit(url string) {
	f.t.Helper()
	f.call("WebDriver:Navigate", Object{"url": url})
}

// Back presses the browser's Back button.
func (f *Firefox) Back() {
	f.t.Helper()
	f.call("WebDriver:Back", Object{})
}

// At is [Browser.At].
func (f *Firefox) At(selector string, across, down float64) Point {
	f.t.Helper()
	return locate(f.Await, selector, across, down)
}

// Click uses the mouse, so it misses an element that is hidden or covered.
func (f *Firefox) Click(selector string) {
	f.t.Helper()
	middle := f.At(selector, 0.5, 0.5)
	f.Drag(middle, middle)
}

// Drag moves the mouse with its button down.
func (f *Firefox) Drag(from, to Point) {
	f.t.Helper()
	move := func(p Point) Object { return Object{"type": "pointerMove", "x": int(p.X), "y": int(p.Y)} }
	f.perform("pointer", move(from), Object{"type": "pointerDown", "button": 0},
		move(to), Object{"type": "pointerUp", "button": 0})
}

// Submit clicks a field, types into it and presses Enter.
func (f *Firefox) Submit(selector, text string) {
	f.t.Helper()
	f.Click(selector)
	const enter = "\uE007"
	var keys []Object
	for _, key := range text + enter {
		keys = append(keys, Object{"type": "keyDown", "value": string(key)})
		keys = append(keys, Object{"type": "keyUp", "value": string(key)})
	}
	f.perform("key", keys...)
}

func (f *Firefox) perform(device string, actions ...Object) {
	f.t.Helper()
	f.call("WebDriver:PerformActions", Object{"actions": []Object{{"type": device, "id": device, "actions": actions}}})
}
