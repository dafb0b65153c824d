package resource

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/limits"
)

// RefusedCode is the code of the diagnostic for an access that the Config forbids.
const RefusedCode = "sandbox"

func refused(format string, args ...any) error {
	return &diag.Diagnostic{Severity: diag.Error, Code: RefusedCode, Message: fmt.Sprintf(format, args...)}
}

// IsRefused reports whether err says that an access was forbidden. That is never just a warning.
func IsRefused(err error) bool {
	d, ok := errors.AsType[*diag.Diagnostic](err)
	return ok && d.Code == RefusedCode
}

// IsFatal reports whether err must stop a command even where a missing file would not.
func IsFatal(err error) bool { return IsRefused(err) || limits.Is(err) }

func (l *Loader) openSandbox() error {
	root, err := os.OpenRoot(l.config.Sandbox)
	if err != nil {
		return fileError("use the sandbox", l.config.Sandbox, err)
	}
	defer root.Close()
	l.sandbox, err = realPath(l.config.Sandbox)
	return err
}

// confine returns where location lies, relative to the sandbox. It gives the clear message, and admits
// absolute links that stay inside; the os.Root that then opens the name is what withstands a race.
func (l *Loader) confine(location string) (string, error) {
	if target, err := realPath(location); err == nil {
		if name, err := filepath.Rel(l.sandbox, target); err == nil && filepath.IsLocal(name) {
			return name, nil
		}
	}
	return "", refused("%s is outside the sandbox %s", location, l.config.Sandbox)
}

// maxLinks is how many symbolic links a path may pass through, as on Linux.
const maxLinks = 40

// realPath makes name absolute and follows its symbolic links. The file, and a link's target, need not exist.
func realPath(name string) (string, error) {
	name, err := filepath.Abs(name)
	if err != nil {
		return "", err
	}
	missing := ""
	for links := 0; links < maxLinks; {
		if existing, err := filepath.EvalSymlinks(name); err == nil {
			return filepath.Join(existing, missing), nil
		}
		folder := filepath.Dir(name)
		target, err := os.Readlink(name)
		switch {
		case err != nil && folder == name:
			return "", err
		case err != nil:
			name, missing = folder, filepath.Join(filepath.Base(name), missing)
			continue
		case !filepath.IsAbs(target):
			if folder, err = filepath.EvalSymlinks(folder); err != nil {
				return "", err
			}
			target = filepath.Join(folder, target)
		}
		name = target
		links++
	}
	return "", errors.New("too many symbolic links")
}
