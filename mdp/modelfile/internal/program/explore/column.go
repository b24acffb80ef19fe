package explore

// A column is a list that grows by pages, so that it is copied only once, when its length is known.
type column struct {
	pages []*[pageSize]int32
	len   int
}

const pageSize = 1 << 13

func (c *column) at(i int) int32 { return c.pages[uint(i)/pageSize][uint(i)%pageSize] }

func (c *column) append(x int32) {
	place := uint(c.len) % pageSize
	if place == 0 {
		c.pages = append(c.pages, new([pageSize]int32))
	}
	c.pages[len(c.pages)-1][place] = x
	c.len++
}

func (c *column) appendAll(xs []int32) {
	for _, x := range xs {
		c.append(x)
	}
}

// take returns the elements, and empties the column.
func (c *column) take() []int32 {
	all := make([]int32, c.len)
	for i, page := range c.pages {
		copy(all[i*pageSize:], page[:])
	}
	*c = column{}
	return all
}
