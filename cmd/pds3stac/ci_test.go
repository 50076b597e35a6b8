package main

import (
	"cmp"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"

	"github.com/pds3stac/pds3stac/internal/testkit/testenv"
	"github.com/pds3stac/pds3stac/internal/testkit/testtree"
)

func readYAML(t *testing.T, name string, into any) {
	t.Helper()
	text, err := os.ReadFile(testenv.Repo(name))
	must(t, err)
	must(t, yaml.Unmarshal(text, into))
}

// serveReleases serves v1.0.0, whose program hands over to the one under test, and v1.0.1, whose checksum is wrong.
func serveReleases(t *testing.T) string {
	program, err := exec.LookPath("pds3stac")
	must(t, err)
	dir := t.TempDir()
	pack := exec.Command("bash", "-ec", `for version in v1.0.0 v1.0.1; do
		name=pds3stac_${version}_linux_$2
		mkdir $version $name
		printf '#!/bin/sh\nexec "%s" "$@"\n' "$1" >$name/pds3stac
		chmod +x $name/pds3stac
		tar czf $version/$name.tar.gz $name
		(cd $version && sha256sum *.gz >SHA256SUMS)
	done
	tar czf v1.0.1/$name.tar.gz $name v1.0.0`, "-", program, runtime.GOARCH)
	pack.Dir = dir
	must(t, pack.Run())
	server := httptest.NewServer(http.FileServer(http.Dir(dir)))
	t.Cleanup(server.Close)
	return server.URL
}

// A ciJob runs a gate in a folder, with the inputs of the action, and returns its output and exit status.
type ciJob func(t *testing.T, dir string, inputs map[string]string) (string, int)

func runShell(dir, script string, env ...string) (string, int) {
	shell := exec.Command("bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", script)
	shell.Dir, shell.Env = dir, append([]string{"PATH=/usr/bin:/bin", "TMPDIR=" + dir}, env...)
	out, _ := shell.CombinedOutput()
	return string(out), shell.ProcessState.ExitCode()
}

func githubJob(t *testing.T, dir string, inputs map[string]string) (out string, status int) {
	var action struct {
		Inputs map[string]struct{ Default string }
		Runs   struct {
			Steps []struct {
				Env map[string]string
				Run string
			}
		}
	}
	readYAML(t, "action.yml", &action)
	temp, input := t.TempDir(), regexp.MustCompile(`^\$\{\{ inputs\.(\w+) \}\}$`)
	processor := map[string]string{"amd64": "X64", "arm64": "ARM64"}[runtime.GOARCH]
	for _, step := range action.Runs.Steps {
		added, _ := os.ReadFile(temp + "/path")
		env := []string{"RUNNER_OS=Linux", "RUNNER_ARCH=" + processor, "RUNNER_TEMP=" + temp, "GITHUB_PATH=" + temp + "/path",
			"PATH=/usr/bin:/bin:" + strings.TrimSpace(string(added))}
		for name, expression := range step.Env {
			value := ""
			if match := input.FindStringSubmatch(expression); match != nil {
				value = cmp.Or(inputs[match[1]], action.Inputs[match[1]].Default)
			}
			env = append(env, name+"="+value)
		}
		if strings.Contains(step.Run, "${{") {
			t.Error("an expression is pasted into a script")
		}
		out, status = runShell(dir, step.Run, env...)
		if status != 0 {
			break
		}
	}
	return out, status
}

func gitlabJob(t *testing.T, dir string, inputs map[string]string) (string, int) {
	var template map[string]struct {
		Variables map[string]string
		Before    []string `yaml:"before_script"`
		Script    []string
	}
	readYAML(t, "templates/pds3stac.gitlab-ci.yml", &template)
	job := template[".pds3stac"]
	var env []string
	for name, value := range job.Variables {
		env = append(env, name+"="+value)
	}
	for name, value := range inputs {
		env = append(env, "PDS3STAC_"+strings.ToUpper(name)+"="+value)
	}
	return runShell(dir, strings.Join(append(job.Before, job.Script...), "\n"), env...)
}

func TestTheCIJobsInstallAReleaseAndRunTheGate(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the jobs are run as on a Linux runner")
	}
	testenv.Program(t, "curl")
	releases := serveReleases(t)
	for service, job := range map[string]ciJob{"GitHub": githubJob, "GitLab": gitlabJob} {
		dir := t.TempDir()
		const odd = "-my $(catalogue) *"
		testtree.Write(t, filepath.Join(dir, odd, "catalog.json"), `{"type": "Catalog", "stac_version": "1.1.0", "id": "x", "links": []}`)
		expect := func(status int, want, version string, more ...string) {
			t.Helper()
			inputs := map[string]string{"releases": releases, "version": version, "path": odd}
			for pair := range slices.Chunk(more, 2) {
				inputs[pair[0]] = pair[1]
			}
			if out, got := job(t, dir, inputs); (got != status && status >= 0) || (got == 0 && status < 0) || !strings.Contains(out, want) {
				t.Errorf("%s, %v: status %d\n%s", service, inputs, got, out)
			}
		}
		const anyFailure = -1
		expect(1, "failed: 1 catalogue", "v1.0.0", "report", "my report.xml")
		expect(0, "recorded: ", "v1.0.0", "arguments", "--strict\n--write-baseline known.json")
		expect(0, "1 known and 0 gone", "v1.0.0", "baseline", "known.json")
		expect(0, "product", "v1.0.0", "command", "check", "path", testenv.Repo("testdata/sample"))
		expect(anyFailure, "FAILED", "v1.0.1")
		expect(anyFailure, "404", "v9.0.0")
		expect(anyFailure, "such as v0.1.0", "")
		if _, err := os.Stat(filepath.Join(dir, "my report.xml")); err != nil {
			t.Error(service, err)
		}
	}
}

// TestActionlintAcceptsTheManualsWorkflow uses the action from a local folder, so that its inputs are checked too.
func TestActionlintAcceptsTheManualsWorkflow(t *testing.T) {
	lint := exec.Command(testenv.Program(t, "actionlint"))
	lint.Dir = t.TempDir()
	action, err := os.ReadFile(testenv.Repo("action.yml"))
	must(t, err)
	workflow := yamlCode.FindStringSubmatch(manual(t)[testenv.Repo("docs/ci.md")])[1]
	workflow = regexp.MustCompile(`pds3stac/pds3stac@\S+`).ReplaceAllString(workflow, "./gate")
	testtree.Write(t, lint.Dir+"/.github/workflows/gate.yml", workflow)
	testtree.Write(t, lint.Dir+"/gate/action.yml", string(action))
	must(t, os.Mkdir(lint.Dir+"/.git", 0o777))
	if out, err := lint.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}
