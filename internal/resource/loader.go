// Package resource is the one way in which the product reads and writes files. It never opens a network
// connection, keeps what a document or stylesheet asks for inside the sandbox, records what was read,
// and replaces output files atomically. Goroutines may share a Loader.
package resource

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/xsltc/xsltc/internal/catalog"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/uri"
)

// Config says what a Loader may touch. The zero Config grants the files of the operating system.
type Config struct {
	// FS, if set, serves every read in place of the operating system. NoFiles denies every read that
	// a document or stylesheet asks for. With either, they can write only inside Sandbox, and the
	// environment's catalogs are not used.
	FS      fs.FS
	NoFiles bool

	Catalogs   []string // none: those of XML_CATALOG_FILES, else the system's
	NoCatalogs bool
	Path       []string // folders to search for a file that is not where its reference says

	Sandbox          string // the folder that confines what documents and stylesheets ask for
	NoWrite, NoMkdir bool
	Writer           *Loader // if set, it decides on and does the writes that stylesheets ask for

	Limits  limits.Limits
	Reading func(size int64) // if set, it is told the size of each file before that is read
}

// Loader reads and writes files. A nil Loader acts as one with the zero Config, and remembers nothing.
type Loader struct {
	config   Config
	catalogs *catalog.Resolver
	sandbox  string // absolute, with no symbolic link in it

	mu     sync.Mutex
	files  map[string]bool
	shared map[any]any // see Shared
}

const systemCatalog = "/etc/xml/catalog"

// New returns a loader. It fails if the sandbox or a catalog that config names cannot be used.
func New(config Config) (*Loader, error) {
	l := newLoader(config)
	if config.Sandbox != "" {
		if err := l.openSandbox(); err != nil {
			return nil, err
		}
	}
	if len(config.Catalogs) > 0 {
		if err := l.catalogs.Check(); err != nil {
			return nil, err
		}
	}
	return l, nil
}

func newLoader(config Config) *Loader {
	config.Limits = config.Limits.OrDefaults()
	l := &Loader{config: config, files: map[string]bool{}, shared: map[any]any{}}
	catalogs := slices.Clone(config.Catalogs)
	if config.NoCatalogs {
		catalogs = nil
	} else if len(catalogs) == 0 && !l.isolated() {
		catalogs = []string{systemCatalog}
		if list, set := os.LookupEnv("XML_CATALOG_FILES"); set {
			catalogs = strings.Fields(list)
			if l.isFile(list) {
				catalogs = []string{list}
			}
		}
	}
	for i, name := range catalogs {
		if uri.Scheme(name) == "file" {
			catalogs[i] = uri.Resolve("", name)
		}
	}
	l.catalogs = catalog.New(catalogs, l.ReadInput)
	return l
}

// OrDefault returns l, or for nil a new loader with the zero Config.
func (l *Loader) OrDefault() *Loader {
	if l == nil {
		return newLoader(Config{})
	}
	return l
}

func (l *Loader) isolated() bool { return l.config.FS != nil || l.config.NoFiles }

// Locate returns the location of what reference names, seen from the location base. As in libxml2, a
// file that exists there wins; then the catalogs are asked, and then the search path.
func (l *Loader) Locate(base, reference string) string { return l.LocateEntity(base, "", reference) }

// LocateEntity is Locate for an external identifier. With no system identifier and no entry in a
// catalog, it returns the empty string.
func (l *Loader) LocateEntity(base, public, system string) string {
	l = l.OrDefault()
	location := ""
	if system != "" || public == "" {
		if location = uri.Resolve(base, system); system == "" || l.Exists(location) {
			return location
		}
	}
	for _, id := range slices.Compact([]string{system, location}) {
		if found, ok := l.catalogs.Resolve(public, id); ok {
			return found
		}
	}
	for _, folder := range l.config.Path {
		for _, name := range []string{system, path.Base(system)} {
			if found := uri.Resolve(folder+"/", name); l.Exists(found) {
				return found
			}
		}
	}
	return location
}

// Overrides reports whether the user has put a file of their own in the place of an external identifier:
// by having it where the system identifier points, or by naming a catalog that lists it.
func (l *Loader) Overrides(base, public, system string) bool {
	l = l.OrDefault()
	if system != "" && l.Exists(uri.Resolve(base, system)) {
		return true
	}
	if len(l.config.Catalogs) == 0 {
		return false
	}
	location, listed := l.catalogs.Resolve(public, system)
	return listed && l.Exists(location)
}

// Exists reports whether Read would find a file at location.
func (l *Loader) Exists(location string) bool {
	l = l.OrDefault()
	if l.config.NoFiles || uri.Scheme(location) != "" {
		return false
	}
	if l.sandbox != "" && l.config.FS == nil {
		if _, err := l.confine(location); err != nil {
			return false
		}
	}
	return l.isFile(location)
}

func (l *Loader) isFile(name string) bool {
	var info fs.FileInfo
	var err error
	if l.config.FS != nil {
		info, err = fs.Stat(l.config.FS, path.Clean(name))
	} else {
		info, err = os.Stat(name)
	}
	return err == nil && !info.IsDir()
}

// ReadInput reads a file that the user named, which the sandbox does not confine.
func (l *Loader) ReadInput(name string) ([]byte, error) {
	l = l.OrDefault()
	if l.config.FS != nil {
		f, err := l.config.FS.Open(path.Clean(filepath.ToSlash(name)))
		return l.readAll(name, f, err)
	}
	f, err := os.Open(name)
	if err != nil && uri.Scheme(name) != "" {
		location := l.Locate("", name)
		if uri.Scheme(location) != "" {
			return nil, remoteError(name)
		}
		name = location
		f, err = os.Open(name)
	}
	return l.readAll(name, f, err)
}

// Read reads a location that a document or stylesheet asked for.
func (l *Loader) Read(location string) ([]byte, error) {
	l = l.OrDefault()
	switch {
	case uri.Scheme(location) != "":
		return nil, remoteError(location)
	case l.config.NoFiles:
		return nil, fmt.Errorf("cannot read %s: no access to files was granted", location)
	case l.sandbox == "" || l.config.FS != nil:
		return l.ReadInput(location)
	}
	name, err := l.confine(location)
	if err != nil {
		return nil, err
	}
	f, err := os.OpenInRoot(l.sandbox, name)
	return l.readAll(location, f, err)
}

func remoteError(location string) error {
	return fmt.Errorf("cannot read %s: xsltc never uses the network; map it to a local file with --catalog", location)
}

func (l *Loader) readAll(name string, f fs.File, openErr error) ([]byte, error) {
	if openErr != nil {
		return nil, fileError("read", name, openErr)
	}
	defer f.Close()
	var size int64
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
		size = info.Size()
	}
	if l.config.Reading != nil {
		l.config.Reading(size)
	}
	data, err := readLimited(f, name, size, l.config.Limits)
	if err == nil {
		l.mu.Lock()
		l.files[name] = true
		l.mu.Unlock()
	}
	return data, err
}

// ReadStream reads r to its end, within the limit on memory. Name is for messages.
func ReadStream(r io.Reader, name string, bounds limits.Limits) ([]byte, error) {
	return readLimited(r, name, 0, bounds.OrDefaults())
}

// readLimited gives an input a quarter of the memory, since its tree takes more than its bytes do.
func readLimited(r io.Reader, name string, size int64, bounds limits.Limits) ([]byte, error) {
	most := bounds.Memory / 4
	if size <= most {
		data := make([]byte, size)
		n, err := io.ReadFull(r, data)
		if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
			return nil, fileError("read", name, err)
		}
		rest, err := io.ReadAll(io.LimitReader(r, most-size+1))
		switch {
		case err != nil:
			return nil, fileError("read", name, err)
		case n == 0 && int64(len(rest)) <= most:
			return rest, nil
		case int64(n+len(rest)) <= most:
			return append(data[:n], rest...), nil
		}
	}
	return nil, limits.Exceeded(diag.Pos{File: name}, "the size of the input in bytes", most, limits.MemoryFlag)
}

// fileError names the file once, as the user spelled it.
func fileError(verb, name string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot %s %s: %w", verb, cmp.Or(name, `""`), err)
}

// Files returns the files that have been read, sorted.
func (l *Loader) Files() []string {
	l = l.OrDefault()
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Sorted(maps.Keys(l.files))
}

// Shared returns what compute gives for key, computing it once for each loader. A type of key belongs
// to one package and one type of value. Compute must not ask for its own key.
func Shared[K comparable, V any](l *Loader, key K, compute func() (V, error)) (V, error) {
	l = l.OrDefault()
	l.mu.Lock()
	once, known := l.shared[key].(func() (V, error))
	if !known {
		once = sync.OnceValues(compute)
		l.shared[key] = once
	}
	l.mu.Unlock()
	return once()
}
