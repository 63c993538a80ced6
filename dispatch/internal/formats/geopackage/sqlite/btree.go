package sqlite

// walker visits the records in a table's B-tree.
type walker struct {
	*DB
	// A damaged file could link its pages in a circle, or list one cell many times. So a page is read
	// once, and budget keeps the records within the size of the file.
	seen   map[int64]bool
	budget int
	visit  func(id int64, record []byte) error
}

func (w *walker) page(number int64) ([]byte, error) {
	if number < 1 || number > int64(len(w.data)/w.pageSize) || w.seen[number] {
		return nil, errDamaged
	}
	w.seen[number] = true
	return w.data[int(number-1)*w.pageSize:][:w.usable], nil
}

func (w *walker) walk(number int64, depth int) error {
	const interior, leaf, maxDepth, smallestCell = 5, 13, 40, 4
	page, err := w.page(number)
	if err != nil {
		return err
	}
	header := page
	if number == 1 {
		header = page[fileHeaderBytes:]
	}
	kind, count, offsets := header[0], int(big.Uint16(header[3:])), header[8:]
	if kind == interior {
		offsets = header[12:]
	}
	if kind != interior && kind != leaf || 2*count > len(offsets) || depth > maxDepth {
		return errDamaged
	}
	for i := 0; i < count && err == nil; i++ {
		switch at := int(big.Uint16(offsets[2*i:])); {
		case at+smallestCell > len(page):
			err = errDamaged
		case kind == interior:
			err = w.walk(int64(big.Uint32(page[at:])), depth+1)
		default:
			err = w.readCell(page[at:])
		}
	}
	if err == nil && kind == interior {
		return w.walk(int64(big.Uint32(header[8:])), depth+1)
	}
	return err
}

func (w *walker) readCell(cell []byte) error {
	length, n := varint(cell)
	id, m := varint(cell[n:])
	if n == 0 || m == 0 || length < 0 || length > int64(w.budget) {
		return errDamaged
	}
	size, local := int(length), w.localBytes(int(length))
	cell, w.budget = cell[n+m:], w.budget-size
	if local > len(cell) || local < size && local+4 > len(cell) {
		return errDamaged
	}
	// The rest of a large record is in a chain of pages, each of which begins with the next one's number.
	record, link := cell[:local:local], cell[local:]
	for len(record) < size {
		page, err := w.page(int64(big.Uint32(link)))
		if err != nil {
			return err
		}
		record, link = append(record, page[4:min(len(page), 4+size-len(record))]...), page
	}
	return w.visit(id, record)
}

// localBytes is how much of a record is in its cell, by the file format's formula.
func (w *walker) localBytes(size int) int {
	most, least := w.usable-35, (w.usable-12)*32/255-23
	if size <= most {
		return size
	}
	if local := least + (size-least)%(w.usable-4); local <= most {
		return local
	}
	return least
}
