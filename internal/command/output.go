package command

import (
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/failure"
	"github.com/xsltc/xsltc/internal/resource"
)

// destination is where one result goes. A file is begun only with the first byte, and takes the
// place of the old one only at commit.
type destination struct {
	loader *resource.Loader
	path   string
	file   *resource.Output
	stream io.Writer // if there is no path
}

func (s *Session) destination(path string, stream io.Writer) *destination {
	if path == "" || path == "-" {
		return &destination{stream: stream}
	}
	return &destination{loader: s.Parse.Loader, path: path}
}

func (d *destination) Write(data []byte) (n int, err error) {
	if d.stream != nil {
		return d.stream.Write(data)
	}
	if d.file == nil {
		if d.file, err = d.loader.CreateOutput(d.path); err != nil {
			return 0, err
		}
	}
	return d.file.Write(data)
}

func (d *destination) commit() error {
	if d.stream != nil {
		return nil
	}
	_, err := d.Write(nil)
	if err == nil {
		err = d.file.Commit()
	}
	return failure.Mark(failure.Unwritable, err)
}

func (d *destination) abort() {
	if d.file != nil {
		d.file.Abort()
	}
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return path != "" && os.IsPathSeparator(path[len(path)-1]) || err == nil && info.IsDir()
}

// outputPaths gives each document the file of its result, or "" for the one stream that all share.
// It refuses a plan in which one result would replace another, or an input.
func outputPaths(documents []string, output, extension string) ([]string, error) {
	paths := make([]string, len(documents))
	if !isFolder(output) {
		switch info, err := os.Stat(output); {
		case extension != "":
			return nil, usage("--extension names the files in a folder; pass -o DIR/")
		case output == "" || output == "-":
		case len(documents) == 1:
			paths[0] = output
		case err != nil || info.Mode().IsRegular():
			return nil, usage("%d documents cannot all be written to %s; pass a folder, as in -o DIR/", len(documents), output)
		}
		return paths, nil
	}
	writers := map[string]string{}
	for i, document := range documents {
		name := filepath.Base(document)
		if document == "-" {
			return nil, usage("standard input has no name for its result in %s; pass -o FILE", output)
		}
		if extension != "" {
			name = strings.TrimSuffix(name, filepath.Ext(name)) + "." + strings.TrimPrefix(extension, ".")
		}
		paths[i] = filepath.Join(output, name)
		if other, taken := writers[fileKey(name)]; taken {
			return nil, usage("%s and %s would both be written to %s; run them with different folders", other, document, paths[i])
		}
		writers[fileKey(name)] = document
		if result, err := os.Stat(paths[i]); err == nil {
			if input, err := os.Stat(document); err == nil && os.SameFile(result, input) {
				return nil, usage("the result of %s would replace it; pass another folder, or --extension", document)
			}
		}
	}
	return paths, nil
}

// depfile returns a Make rule for the targets. Each file that was read also gets an empty rule, so
// that make goes on once it is removed.
func depfile(targets, read []string) []byte {
	escape := strings.NewReplacer(" ", `\ `, "#", `\#`, "$", "$$", ":", `\:`, "\t", "\\\t").Replace
	var rule, empty strings.Builder
	for i, target := range targets {
		if i > 0 {
			rule.WriteByte(' ')
		}
		rule.WriteString(escape(target))
	}
	rule.WriteByte(':')
	for _, file := range read {
		if info, err := os.Stat(file); err == nil && info.Mode().IsRegular() && !slices.Contains(targets, file) {
			rule.WriteString(" \\\n  " + escape(file))
			empty.WriteString("\n" + escape(file) + ":\n")
		}
	}
	return []byte(rule.String() + "\n" + empty.String())
}

// fileKey is equal for two paths that may name one file.
func fileKey(path string) string {
	if path = filepath.Clean(path); runtime.GOOS == "windows" || runtime.GOOS == "darwin" {
		return strings.ToLower(path)
	}
	return path
}
