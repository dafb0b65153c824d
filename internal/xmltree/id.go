package xmltree

import (
	"slices"
	"sync"
)

// idIndex finds elements by ID. Most stylesheets never ask, so the table is built on first use.
type idIndex struct {
	attributes []NodeID // sorted
	once       sync.Once
	elements   map[string]NodeID
}

// ElementByID returns the first element that has the given ID, or None.
func (d *Document) ElementByID(id string) NodeID {
	if d.ids == nil {
		return None
	}
	d.ids.once.Do(func() {
		d.ids.elements = make(map[string]NodeID, len(d.ids.attributes))
		for _, a := range slices.Backward(d.ids.attributes) {
			d.ids.elements[d.Value(a)] = d.Parent(a)
		}
	})
	if n, ok := d.ids.elements[id]; ok {
		return n
	}
	return None
}

func (d *Document) isID(attribute NodeID) bool {
	if d.ids == nil {
		return false
	}
	_, found := slices.BinarySearch(d.ids.attributes, attribute)
	return found
}
