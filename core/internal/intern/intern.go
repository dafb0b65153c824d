// Package intern numbers values in the order in which they are first seen, so that equal ones have
// equal numbers.
package intern

import (
	"encoding/binary"
	"slices"
)

// Table numbers comparable values. The zero Table is empty.
type Table[ID ~int32, T comparable] struct {
	Items []T // by number
	index map[T]ID
}

// ID returns the number of a value.
func (t *Table[ID, T]) ID(item T) ID {
	id, ok := t.index[item]
	if !ok {
		if t.index == nil {
			t.index = map[T]ID{}
		}
		id = ID(len(t.Items))
		t.Items = append(t.Items, item)
		t.index[item] = id
	}
	return id
}

// Lists numbers lists of small integers. The empty list is 0, also in the zero Lists.
type Lists[ID, T ~int32] struct {
	lists [][]T // but the empty one
	index map[string]ID
	key   []byte
}

// ID returns the number of a list, which it does not keep.
func (t *Lists[ID, T]) ID(list []T) ID {
	if len(list) == 0 {
		return 0
	}
	t.key = t.key[:0]
	for _, item := range list {
		t.key = binary.AppendUvarint(t.key, uint64(item))
	}
	id, ok := t.index[string(t.key)]
	if !ok {
		if t.index == nil {
			t.index = map[string]ID{}
		}
		t.lists = append(t.lists, slices.Clone(list))
		id = ID(len(t.lists))
		t.index[string(t.key)] = id
	}
	return id
}

// Set returns the number of the distinct items in increasing order. It may reorder them.
func (t *Lists[ID, T]) Set(items []T) ID {
	slices.Sort(items)
	return t.ID(slices.Compact(items))
}

// List returns the list with a number. The caller must not change it.
func (t *Lists[ID, T]) List(id ID) []T {
	if id == 0 {
		return nil
	}
	return t.lists[id-1]
}
