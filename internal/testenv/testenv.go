// Package testenv finds what tests need from outside the repository. A test that lacks something
// is skipped with the reason, or fails when CI=true.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Corpus returns a path below the folder that XSLTC_CORPUS names.
func Corpus(t testing.TB, elem ...string) string {
	t.Helper()
	root := os.Getenv("XSLTC_CORPUS")
	if root == "" {
		Missing(t, "XSLTC_CORPUS is not set")
	}
	return File(t, filepath.Join(append([]string{root}, elem...)...))
}

// File returns path, which must exist.
func File(t testing.TB, path string) string {
	t.Helper()
	if _, err := os.Stat(path); err != nil {
		Missing(t, path+" is missing")
	}
	return path
}

// Program returns the path of an installed program.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name+" is not installed")
	}
	return path
}

// Missing ends a test that cannot run here.
func Missing(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}
