package resource

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xsltc/xsltc/internal/limits"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// workIn makes a new folder the working one. A content that starts with an arrow makes a link.
func workIn(t *testing.T, files map[string]string) {
	folder := t.TempDir()
	t.Chdir(folder)
	for name, content := range files {
		check(t, os.MkdirAll(filepath.Dir(name), 0o777))
		if target, link := strings.CutPrefix(content, "->"); link {
			check(t, os.Symlink(strings.Replace(target, "$PWD", folder, 1), name))
		} else {
			check(t, os.WriteFile(name, []byte(content), 0o600))
		}
	}
}

func loader(t *testing.T, config Config) *Loader {
	l, err := New(config)
	check(t, err)
	return l
}

func wantFile(t *testing.T, name, want string) {
	t.Helper()
	if got, err := os.ReadFile(name); string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", name, got, err, want)
	}
}

func TestLocate(t *testing.T) {
	workIn(t, map[string]string{
		"a/here.dtd": "", "lib/found.dtd": "", "my catalog.xml": `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
		<public publicId="p" uri="listed.dtd"/></catalog>`,
	})
	t.Setenv("XML_CATALOG_FILES", "absent.xml file:my%20catalog.xml")
	l := loader(t, Config{Path: []string{"none", "lib"}})
	for _, c := range [][3]string{
		{"p", "here.dtd", "a/here.dtd"},
		{"p", "found.dtd", "listed.dtd"},
		{"", "http://example.invalid/found.dtd", "lib/found.dtd"},
		{"", "absent.dtd", "a/absent.dtd"},
		{"unlisted", "", ""},
	} {
		if got := l.LocateEntity("a/doc.xml", c[0], c[1]); got != c[2] {
			t.Errorf("%q %q is at %q, want %q", c[0], c[1], got, c[2])
		}
	}
	if got := l.Files(); !slices.Equal(got, []string{"my catalog.xml"}) {
		t.Errorf("the files read are %q", got)
	}
	if _, err := New(Config{Catalogs: []string{"absent.xml"}}); err == nil {
		t.Error("a named catalog may be missing")
	}
}

func TestSandbox(t *testing.T) {
	workIn(t, map[string]string{
		"outside": "old", "box/in": "in", "box2/x": "", "door": "->box",
		"box/near": "->in", "box/absolute": "->$PWD/box/in",
		"box/out": "->../outside", "box/up": "->..", "box/dangling": "->../new", "box/loop": "->loop",
	})
	l := loader(t, Config{Sandbox: "door"})
	for _, name := range []string{"box/in", "door/in", "box/near", "box/absolute"} {
		if data, err := l.Read(name); string(data) != "in" {
			t.Errorf("%s: %v", name, err)
		}
	}
	for _, name := range []string{"outside", "box/../outside", "box2/x", "box/out", "box/up/outside", "box/up/new/x", "box/dangling", "box/loop"} {
		_, readErr := l.Read(name)
		_, writeErr := l.Create(name)
		if !IsRefused(readErr) || !IsRefused(writeErr) || l.Exists(name) {
			t.Errorf("%s was not refused: %v; %v", name, readErr, writeErr)
		}
	}
	if _, err := l.Read("box/absent"); err == nil || IsFatal(err) {
		t.Errorf("a missing file inside gives %v", err)
	}
	_, err := l.ReadInput("outside")
	check(t, err)
	o, err := l.Create("box/new/file")
	check(t, err)
	_, err = io.WriteString(o, "made")
	check(t, err)
	check(t, o.Commit())
	wantFile(t, "box/new/file", "made")
}

func TestOnlyWhatIsGranted(t *testing.T) {
	workIn(t, map[string]string{"real": "real"})
	for _, config := range []Config{{NoFiles: true}, {FS: fstest.MapFS{}}} {
		l := loader(t, config)
		if _, err := l.Read("real"); err == nil || l.Exists("real") {
			t.Errorf("%+v reads the system's files", config)
		}
		if _, err := l.Create("real"); !IsRefused(err) {
			t.Errorf("%+v writes: %v", config, err)
		}
	}
	if _, err := loader(t, Config{NoWrite: true}).Create("x"); !IsRefused(err) {
		t.Errorf("NoWrite gives %v", err)
	}
	if _, err := loader(t, Config{NoMkdir: true}).Create("x/y"); err == nil {
		t.Error("NoMkdir made a folder")
	}
}

func TestOutputIsAtomic(t *testing.T) {
	workIn(t, map[string]string{"file": "old", "link": "->file"})
	var l *Loader
	for _, want := range []string{"old", "new"} {
		o, err := l.CreateOutput("link")
		check(t, err)
		_, err = io.WriteString(o, "new")
		check(t, err)
		wantFile(t, "file", "old")
		if want == "new" {
			check(t, o.Commit())
		}
		o.Abort()
		wantFile(t, "file", want)
	}
	entries, err := os.ReadDir(".")
	check(t, err)
	info, err := entries[0].Info()
	check(t, err)
	if len(entries) != 2 || info.Mode().Perm() != 0o600 || entries[1].Type() != os.ModeSymlink {
		t.Errorf("the folder holds %v, and the file has the mode %v", entries, info.Mode())
	}
	o, err := l.CreateOutput(os.DevNull)
	check(t, err)
	if o.folder != nil {
		o.Abort()
		t.Fatal("a device would be replaced")
	}
	check(t, o.Commit())
}

func TestInputIsBounded(t *testing.T) {
	workIn(t, map[string]string{"fits": "1234", "large": "12345"})
	bounds := limits.Limits{Memory: 16}
	l := loader(t, Config{Limits: bounds})
	_, err := l.Read("fits")
	check(t, err)
	_, fileErr := l.Read("large")
	_, streamErr := ReadStream(strings.NewReader("12345"), "-", bounds)
	if !limits.Is(fileErr) || !limits.Is(streamErr) {
		t.Errorf("got %v and %v", fileErr, streamErr)
	}
}
