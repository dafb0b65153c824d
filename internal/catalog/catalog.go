// Package catalog resolves identifiers through OASIS XML Catalogs 1.1. It reads a catalog file only
// when a look-up reaches it, and only once. Goroutines may share a Resolver.
package catalog

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"

	"github.com/xsltc/xsltc/internal/uri"
)

// Resolver looks identifiers up in a list of catalogs.
type Resolver struct {
	catalogs []string
	read     func(location string) ([]byte, error)

	mu    sync.Mutex
	files map[string]file
}

type file struct {
	entries []entry
	err     error
}

type entry struct {
	kind   string // the element's local name
	key    string // what it matches
	target string // resolved
	// preferSystem hides a public entry from look-ups that have a system identifier (section 4.1.1).
	preferSystem bool
}

// New returns a resolver for the catalogs at the given locations.
func New(catalogs []string, read func(location string) ([]byte, error)) *Resolver {
	return &Resolver{catalogs: catalogs, read: read, files: map[string]file{}}
}

// Check returns why one of the listed catalogs cannot be used. A look-up skips such a file (section 8).
func (r *Resolver) Check() error {
	for _, location := range r.catalogs {
		if err := r.file(location).err; err != nil {
			return err
		}
	}
	return nil
}

// Resolve returns the location for an external identifier (section 7.1), or else for the system
// identifier taken as a URI (section 7.2), as libxml2 does. Either identifier may be empty.
func (r *Resolver) Resolve(public, system string) (location string, ok bool) {
	if unwrapped, isURN := unwrapURN(system); isURN {
		if system = ""; public == "" {
			public = unwrapped
		}
	}
	public, _ = unwrapURN(normalizePublic(public))
	system = normalizeSystem(system)
	var queries []query
	if system != "" {
		queries = append(queries, query{system, "system", "rewriteSystem", "systemSuffix", "delegateSystem", false})
	}
	if public != "" {
		queries = append(queries, query{public, "public", "", "", "delegatePublic", system != ""})
	}
	if location, ok = r.search(r.catalogs, queries, map[visit]bool{}); ok || system == "" {
		return location, ok
	}
	return r.search(r.catalogs, []query{{system, "uri", "rewriteURI", "uriSuffix", "delegateURI", false}}, map[visit]bool{})
}

// query is an identifier with the kinds of entry that can match it.
type query struct {
	id                               string
	exact, rewrite, suffix, delegate string
	hasSystem                        bool
}

// visit stops a search that catalogs lead in a circle.
type visit struct {
	catalog string
	first   query
	queries int
}

func (r *Resolver) search(catalogs []string, queries []query, seen map[visit]bool) (string, bool) {
	for _, catalog := range catalogs {
		if len(queries) == 0 || seen[visit{catalog, queries[0], len(queries)}] {
			continue
		}
		seen[visit{catalog, queries[0], len(queries)}] = true
		entries := r.file(catalog).entries
		for _, q := range queries {
			if location, ok := r.match(entries, q, seen); ok {
				return location, true
			}
		}
		var next []string
		for _, e := range entries {
			if e.kind == "nextCatalog" {
				next = append(next, e.target)
			}
		}
		if location, ok := r.search(next, queries, seen); ok {
			return location, true
		}
	}
	return "", false
}

func (r *Resolver) match(entries []entry, q query, seen map[visit]bool) (string, bool) {
	longestFirst := func(kind string, matches func(id, key string) bool) (found []entry) {
		for _, e := range entries {
			if e.kind == kind && matches(q.id, e.key) && (!q.hasSystem || !e.preferSystem) {
				found = append(found, e)
			}
		}
		slices.SortStableFunc(found, func(a, b entry) int { return len(b.key) - len(a.key) })
		return found
	}
	if found := longestFirst(q.exact, func(id, key string) bool { return id == key }); found != nil {
		return found[0].target, true
	}
	if found := longestFirst(q.rewrite, strings.HasPrefix); found != nil {
		rest := q.id[len(found[0].key):]
		return uri.Resolve("", uri.Reference(found[0].target)+rest), true
	}
	if found := longestFirst(q.suffix, strings.HasSuffix); found != nil {
		return found[0].target, true
	}
	var delegates []string
	for _, e := range longestFirst(q.delegate, strings.HasPrefix) {
		delegates = append(delegates, e.target)
	}
	q.hasSystem = false
	return r.search(delegates, []query{q}, seen)
}

func (r *Resolver) file(location string) file {
	r.mu.Lock()
	defer r.mu.Unlock()
	f, known := r.files[location]
	if !known {
		var data []byte
		if data, f.err = r.read(location); f.err == nil {
			f.entries, f.err = parse(location, data)
		}
		r.files[location] = f
	}
	return f
}

const namespace = "urn:oasis:names:tc:entity:xmlns:xml:catalog"

func parse(location string, data []byte) ([]entry, error) {
	doc, err := xmlquery.Parse(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("the catalog %s is not well-formed: %w", location, err)
	}
	// Compiled here, because an expression is unsafe to share between goroutines.
	root := xmlquery.QuerySelector(doc, xpath.MustCompile("/*[local-name()='catalog']"))
	if root == nil || root.NamespaceURI != namespace {
		return nil, fmt.Errorf("%s is no catalog: its root must be <catalog xmlns=%q>", location, namespace)
	}
	var entries []entry
	for _, n := range xmlquery.QuerySelectorAll(root, xpath.MustCompile("descendant::*[@uri or @catalog or @rewritePrefix]")) {
		if n.NamespaceURI != namespace {
			continue
		}
		base, prefer := inherited(n, location)
		e := entry{kind: n.Data, preferSystem: prefer == "system"}
		for _, a := range n.Attr {
			switch a.Name.Local {
			case "publicId", "publicIdStartString":
				e.key = normalizePublic(a.Value)
			case "systemId", "systemIdStartString", "systemIdSuffix", "name", "uriStartString", "uriSuffix":
				e.key = normalizeSystem(a.Value)
			case "uri", "catalog", "rewritePrefix":
				e.target = uri.Resolve(base, a.Value)
			}
		}
		entries = append(entries, e)
	}
	return entries, nil
}

// inherited returns the base URI and the prefer setting that hold at n.
func inherited(n *xmlquery.Node, location string) (base, prefer string) {
	if n == nil {
		return location, "public"
	}
	base, prefer = inherited(n.Parent, location)
	if value := n.SelectAttr("xml:base"); value != "" {
		base = uri.Resolve(base, value)
	}
	if value := n.SelectAttr("prefer"); value != "" {
		prefer = value
	}
	return base, prefer
}
