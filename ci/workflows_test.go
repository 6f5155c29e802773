//go:build integration

package ci

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gopkg.in/yaml.v3"

	"povpipe/internal/base/digest"
)

// workflow is the commands of one CI job. Each script runs in a shell of its own.
type workflow struct {
	scripts   []string
	variables map[string]string
}

func decode(t *testing.T, path string, into any) {
	content, err := os.ReadFile(path)
	if err == nil {
		err = yaml.Unmarshal(content, into)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func github(t *testing.T, job string) (w workflow) {
	var file struct {
		Env  map[string]string
		Jobs map[string]struct{ Steps []struct{ Run string } }
	}
	decode(t, "github/"+job+".yml", &file)
	for _, step := range file.Jobs[job].Steps {
		w.scripts = append(w.scripts, step.Run)
	}
	w.variables = file.Env
	return w
}

func gitlab(t *testing.T, job string) workflow {
	var file struct {
		Variables map[string]string
		Jobs      map[string]struct {
			Script []string
			Before []string `yaml:"before_script"`
		} `yaml:",inline"`
	}
	decode(t, "gitlab/gitlab-ci.yml", &file)
	return workflow{[]string{strings.Join(append(file.Jobs["default"].Before, file.Jobs[job].Script...), "\n")}, file.Variables}
}

// TestWorkflows runs the commands of the workflow files on a repository made from the example package.
func TestWorkflows(t *testing.T) {
	archive := releaseArchive(t)
	content, _ := os.ReadFile(archive)
	for name, read := range map[string]func(*testing.T, string) workflow{"github": github, "gitlab": gitlab} {
		t.Run(name, func(t *testing.T) {
			remote, repository := t.TempDir(), t.TempDir()
			os.CopyFS(repository, os.DirFS("../examples/replication"))
			must(t, repository, nil, "sh", "-ec", `git init -q --bare -b main "$0"; git init -q -b main; git add .
				git -c user.name=test -c user.email=test@example.invalid commit -qm start; git remote add origin "$0"; git push -qu origin main`, remote)
			passes := func(job string) bool {
				w := read(t, job)
				var env []string
				for key, value := range w.variables {
					env = append(env, key+"="+value)
				}
				env = append(env, "POVPIPE_URL=file://"+archive, "POVPIPE_SHA256="+digest.Of(content), "RUNNER_TEMP="+t.TempDir(), "PUSH_URL="+remote, "CI_COMMIT_BRANCH=main")
				for _, script := range w.scripts {
					if output, err := try(repository, env, "bash", "-eo", "pipefail", "-c", script); err != nil {
						t.Log(output)
						return false
					}
				}
				return true
			}
			commits := func() string { return strings.TrimSpace(must(t, remote, nil, "git", "rev-list", "--count", "main")) }
			if !passes("verify") || !passes("rerun") {
				t.Fatal("the recorded example fails")
			}
			before := commits()
			if !passes("rerun") || commits() != before {
				t.Fatal("an unchanged re-run failed, or made a commit")
			}
			must(t, ".", nil, "cp", "../examples/quickstart/data/households_2024.parquet", filepath.Join(repository, "data"))
			if passes("verify") {
				t.Fatal("verify passed a wave that the results lack")
			}
			if !passes("rerun") || commits() == before || !passes("verify") {
				t.Fatal("the new wave's results were not committed")
			}
		})
	}
}
