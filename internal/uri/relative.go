package uri

import (
	"path/filepath"
	"strings"
)

// Relative spells a location, which starts from the working folder, as it is seen from the file at
// path. An absolute location stays as it is.
func Relative(location, path string) string {
	if location == "" || filepath.IsAbs(location) || Scheme(location) != "" {
		return location
	}
	from, fromErr := filepath.Abs(filepath.Dir(path))
	to, toErr := filepath.Abs(location)
	relative, err := filepath.Rel(from, to)
	if fromErr != nil || toErr != nil || err != nil {
		return location
	}
	if strings.HasSuffix(location, "/") {
		relative += "/"
	}
	return filepath.ToSlash(relative)
}
