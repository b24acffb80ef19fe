package present

import (
	"context"
	"errors"
	"strconv"

	"dmdpcert/cmd/internal/tables"
	"dmdpcert/solve"
)

// prepareTable finds the shares of time. The notice says why there are none.
func (average) prepareTable(ctx context.Context, s *Solution, options solve.Options) (notices []string, err error) {
	shares, err := s.Shares(ctx, options)
	switch {
	case errors.Is(err, solve.ErrNoShares):
		return []string{err.Error()}, nil
	case err != nil:
		return nil, err
	}
	s.shares = shares
	return nil, nil
}

func (s *Solution) share(state int) number { return number{value: s.shares.Of.At(state)} }

func (c average) table(s *Solution) *tables.Table {
	t := c.discounted.table(s)
	bias, _ := biasOf(s)
	texts := perState(bias.values, func(x number) [2]string { return [2]string{bias.full(x), bias.short(x)} })
	addColumns(t, []string{"bias", "bias_decimal"}, func(state int, cells []tables.Cell) {
		text := texts(state)
		cells[0] = tables.Cell{Text: text[0]}
		cells[1] = tables.Cell{Kind: tables.Decimal, Text: text[1]}
	})
	if s.shares == nil {
		return t
	}
	shares := notation{exact: s.shares.Proven}
	addColumns(t, []string{"share", "share_decimal", "share_proven"}, func(state int, cells []tables.Cell) {
		cells[0] = tables.Cell{Text: shares.full(s.share(state))}
		cells[1] = tables.Cell{Kind: tables.Decimal, Text: shares.short(s.share(state))}
		cells[2] = tables.Cell{Text: strconv.FormatBool(s.shares.Proven)}
	})
	return t
}

// addColumns puts some after those of t. row sets their cells alone.
func addColumns(t *tables.Table, header []string, row func(i int, cells []tables.Cell)) {
	before, width := t.Row, len(t.Header)
	t.Header = append(t.Header, header...)
	t.Row = func(i int, cells []tables.Cell) {
		before(i, cells[:width])
		row(i, cells[width:])
	}
}

func (c average) arrays(ctx context.Context, s *Solution, archive *tables.Archive) error {
	if err := c.discounted.arrays(ctx, s, archive); err != nil {
		return err
	}
	states := s.m.States()
	bias, _ := biasOf(s)
	archive.Floats("bias", states, perState(bias.values, number.float))
	if s.shares != nil {
		archive.Floats("shares", states, func(state int) float64 { return s.share(state).float() })
	}
	if !bias.exact {
		return nil
	}
	return bias.addFractions(ctx, archive, "bias_")
}
