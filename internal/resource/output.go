package resource

import (
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/xsltc/xsltc/internal/uri"
)

// Output is a file being written. Until Commit succeeds, any old file stays whole.
// A device or a pipe has nothing to keep, and is written directly.
type Output struct {
	name string // for messages
	file *os.File

	// folder is nil for a direct write. The other two are names in it.
	folder            *os.Root
	temporary, target string
}

// Create starts a file that a stylesheet asked for.
func (l *Loader) Create(location string) (*Output, error) {
	l = l.OrDefault()
	switch {
	case l.config.Writer != nil:
		return l.config.Writer.Create(location)
	case uri.Scheme(location) != "":
		return nil, refused("cannot write %s: xsltc never uses the network", location)
	case l.config.NoWrite:
		return nil, refused("cannot write %s: --nowrite forbids it", location)
	case l.sandbox == "" && l.isolated():
		return nil, refused("cannot write %s: no folder to write to was granted", location)
	case l.sandbox == "":
		return l.CreateOutput(location)
	}
	name, err := l.confine(location)
	if err != nil {
		return nil, err
	}
	return l.replace(location, l.sandbox, name)
}

// CreateOutput starts a file that the user named, which the sandbox does not confine.
func (l *Loader) CreateOutput(name string) (*Output, error) {
	l = l.OrDefault()
	if info, err := os.Stat(name); err == nil && (!info.Mode().IsRegular() || namesDescriptor(name)) {
		file, err := os.OpenFile(name, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return nil, fileError("write", name, err)
		}
		return &Output{name: name, file: file}, nil
	}
	// Writing through a link keeps the link.
	target, err := realPath(name)
	if err == nil && !l.config.NoMkdir {
		err = os.MkdirAll(filepath.Dir(target), 0o777)
	}
	if err != nil {
		return nil, fileError("write", name, err)
	}
	return l.replace(name, filepath.Dir(target), filepath.Base(target))
}

// namesDescriptor reports whether name stands for a file that the caller holds open, so that replacing
// the file would cut the caller off from it.
func namesDescriptor(name string) bool {
	return name == "/dev/stdout" || name == "/dev/stderr" || strings.HasPrefix(name, "/dev/fd/") || strings.HasPrefix(name, "/proc/self/fd/")
}

// replace opens a temporary file beside target, which is a name under folder.
func (l *Loader) replace(name, folder, target string) (*Output, error) {
	root, err := os.OpenRoot(folder)
	if err != nil {
		return nil, fileError("write", name, err)
	}
	temporary := filepath.Join(filepath.Dir(target), ".xsltc-"+strconv.FormatUint(rand.Uint64(), 36))
	o := &Output{name: name, folder: root, temporary: temporary, target: target}
	if !l.config.NoMkdir && filepath.Dir(target) != "." {
		err = root.MkdirAll(filepath.Dir(target), 0o777)
	}
	if err == nil {
		o.file, err = root.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	}
	if err != nil {
		root.Close()
		return nil, fileError("write", name, err)
	}
	if old, err := root.Stat(target); err == nil {
		// A file system with no permissions refuses this, and loses nothing by it.
		_ = o.file.Chmod(old.Mode().Perm())
	}
	return o, nil
}

func (o *Output) Write(data []byte) (int, error) {
	n, err := o.file.Write(data)
	if err != nil {
		return n, fileError("write", o.name, err)
	}
	return n, nil
}

// Commit puts the file in its place.
func (o *Output) Commit() error {
	err := o.file.Close()
	if o.folder != nil {
		if err == nil {
			err = o.folder.Rename(o.temporary, o.target)
		}
		if err != nil {
			_ = o.folder.Remove(o.temporary)
		}
		o.folder.Close()
	}
	if err != nil {
		return fileError("write", o.name, err)
	}
	return nil
}

// Abort discards what was written. After Commit it does nothing, so it can be deferred.
func (o *Output) Abort() {
	if err := o.file.Close(); !errors.Is(err, fs.ErrClosed) && o.folder != nil {
		_ = o.folder.Remove(o.temporary)
		o.folder.Close()
	}
}
