// Package testserver serves a folder on loopback for the length of a test: through
// nginx, Apache, Python or rclone's S3, or through a [Mirror] that misbehaves to order.
package testserver

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
)

// Nginx serves dir with the given directives, such as "autoindex on;", and returns
// its URL without a closing slash.
func Nginx(t testing.TB, dir, directives string) string {
	t.Helper()
	program, home, address := testenv.Program(t, "nginx"), t.TempDir(), freeAddress(t)
	config := writeConfig(t, home, fmt.Sprintf(`daemon off; master_process off; user root; pid %[1]s/pid; events {}
http {
	access_log off; default_type application/octet-stream;
	client_body_temp_path %[1]s; proxy_temp_path %[1]s; fastcgi_temp_path %[1]s;
	uwsgi_temp_path %[1]s; scgi_temp_path %[1]s;
	server { listen %[2]s; root %[3]q; %[4]s }
}`, home, address, dir, directives))
	return start(t, address, exec.Command(program, "-e", "stderr", "-c", config))
}

// Apache is [Nginx] for Apache, as Debian lays it out. Folders have listings.
func Apache(t testing.TB, dir, directives string) string {
	t.Helper()
	program, home, address := testenv.Program(t, "apache2"), t.TempDir(), freeAddress(t)
	text := fmt.Sprintf("ServerName localhost\nServerRoot %s\nPidFile pid\nErrorLog log\nListen %s\nDocumentRoot %q\n",
		home, address, dir)
	for _, module := range []string{"mpm_event", "authz_core", "autoindex", "dir", "filter", "deflate"} {
		text += fmt.Sprintf("LoadModule %[1]s_module /usr/lib/apache2/modules/mod_%[1]s.so\n", module)
	}
	config := writeConfig(t, home, text+"Options Indexes FollowSymLinks\n"+directives+"\n")
	arguments := []string{program, "-X", "-f", config}
	if os.Geteuid() == 0 { // Apache refuses to serve as root, and no other user may read a test's folders.
		arguments = append([]string{testenv.Program(t, "unshare"), "--map-user=1", "--map-group=1"}, arguments...)
	}
	return start(t, address, exec.Command(arguments[0], arguments[1:]...))
}

// Python serves dir with the module http.server, which knows no ranges and lists
// neither times nor sizes.
func Python(t testing.TB, dir string) string {
	t.Helper()
	address := freeAddress(t)
	host, port, _ := net.SplitHostPort(address)
	// Its queue of five connections would make a client with eight wait for seconds.
	const script = "import runpy, socketserver; socketserver.TCPServer.request_queue_size = 64; " +
		"runpy.run_module('http.server', run_name='__main__')"
	return start(t, address, exec.Command(testenv.Program(t, "python3"), "-c", script, "-b", host, "-d", dir, port))
}

// The credentials that [S3] asks for.
const (
	AccessKey = "TESTACCESSKEY"
	SecretKey = "test-secret-key"
)

// S3 serves each folder in dir as a bucket, and points the environment at it. A
// private server asks for credentials, which the environment then holds.
func S3(t testing.TB, dir string, private bool) string {
	t.Helper()
	address, nowhere := freeAddress(t), filepath.Join(t.TempDir(), "absent")
	command := exec.Command(testenv.Program(t, "rclone"), "serve", "s3", dir, "--addr", address,
		"--config", nowhere, "--cache-dir", t.TempDir(), "--dir-cache-time", "0s", "--read-only")
	environment := map[string]string{
		"AWS_ENDPOINT_URL": "http://" + address, "AWS_CONFIG_FILE": nowhere, "AWS_SHARED_CREDENTIALS_FILE": nowhere,
		"AWS_ENDPOINT_URL_S3": "", "AWS_PROFILE": "", "AWS_SESSION_TOKEN": "", "AWS_ACCESS_KEY": "", "AWS_SECRET_KEY": "",
		"AWS_ACCESS_KEY_ID": "", "AWS_SECRET_ACCESS_KEY": "",
	}
	if private {
		command.Args = append(command.Args, "--auth-key", AccessKey+","+SecretKey)
		environment["AWS_ACCESS_KEY_ID"], environment["AWS_SECRET_ACCESS_KEY"] = AccessKey, SecretKey
	}
	for name, value := range environment {
		t.Setenv(name, value)
	}
	return start(t, address, command)
}

func freeAddress(t testing.TB) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().String()
}

func writeConfig(t testing.TB, dir, text string) string {
	name := filepath.Join(dir, "config")
	if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return name
}

// start runs a server until the test ends, and waits until it listens.
func start(t testing.TB, address string, command *exec.Cmd) string {
	t.Helper()
	log, err := os.Create(filepath.Join(t.TempDir(), "output"))
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	command.Stdout, command.Stderr = log, log
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		command.Process.Kill()
		command.Wait()
	})
	for deadline := time.Now().Add(30 * time.Second); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if connection, err := net.Dial("tcp", address); err == nil {
			connection.Close()
			return "http://" + address
		}
	}
	output, _ := os.ReadFile(log.Name())
	t.Fatalf("%s does not listen:\n%s", command, output)
	return ""
}
