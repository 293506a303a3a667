package queue

import "github.com/axsim/axsim/internal/radio/vec"

const (
	pageBits = 7
	pageSize = 1 << pageBits
	pageMask = pageSize - 1
)

// pages is a first-in, first-out list that grows by pages, so that a long one is never copied. The zero value is empty.
type pages[T any] struct {
	head, end   int          // the positions of the first value and after the last, which only rise
	first, last *[pageSize]T // the pages of those values

	ring  []*[pageSize]T // its length is a power of two
	spare []*[pageSize]T
}

func (p *pages[T]) len() int { return p.end - p.head }

func (p *pages[T]) pageOf(position int) **[pageSize]T {
	return &p.ring[(position>>pageBits)&(len(p.ring)-1)]
}

// at returns the value that has so many before it.
func (p *pages[T]) at(i int) *T { return &(*p.pageOf(p.head + i))[(p.head+i)&pageMask] }

// front and back return the first and the last value. The list must not be empty.
func (p *pages[T]) front() *T { return &p.first[p.head&pageMask] }
func (p *pages[T]) back() *T  { return &p.last[(p.end-1)&pageMask] }

// frontPage returns the values on the first page.
func (p *pages[T]) frontPage() []T {
	values := p.first[p.head&pageMask:]
	return values[:min(len(values), p.len())]
}

// grow appends at least one and at most so many values, and returns them for the caller to set.
func (p *pages[T]) grow(most int) []T {
	if p.end&pageMask == 0 {
		p.addPage()
	}
	values := p.last[p.end&pageMask:]
	values = values[:min(len(values), most)]
	p.end += len(values)
	return values
}

func (p *pages[T]) addPage() {
	first := p.head &^ pageMask
	if (p.end-first)>>pageBits == len(p.ring) {
		old := *p
		p.ring = make([]*[pageSize]T, max(2, 2*len(old.ring)))
		for position := first; position < p.end; position += pageSize {
			*p.pageOf(position) = *old.pageOf(position)
		}
	}
	spares := len(p.spare)
	if spares > 0 {
		p.last = p.spare[spares-1]
		p.spare = p.spare[:spares-1]
	} else {
		p.last = new([pageSize]T)
	}
	*p.pageOf(p.end) = p.last
	p.first = *p.pageOf(p.head)
}

// drop removes so many of the values on the first page.
func (p *pages[T]) drop(count int) {
	p.head += count
	if p.head&pageMask == 0 || p.head == p.end {
		p.dropPage()
	}
}

// dropPage gives up the first page. An emptied list thus starts its page anew, which keeps it in the cache.
func (p *pages[T]) dropPage() {
	p.spare = append(p.spare, p.first)
	p.head = (p.head + pageMask) &^ pageMask
	p.end = max(p.end, p.head)
	p.first = *p.pageOf(p.head)
	if p.len() > pageSize { // a long list has left the cache
		vec.Prefetch((*p.pageOf(p.head + pageSize))[:])
	}
}
