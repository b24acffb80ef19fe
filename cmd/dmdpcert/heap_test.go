package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOnlyALargeHeapOfPlainArraysGrowsSlowly(t *testing.T) {
	assert.Equal(t, 60, growth(0, 0))
	assert.Equal(t, 60, growth(20<<20, 0))
	assert.Equal(t, 60, growth(1<<30, 1<<28))
	assert.Equal(t, 15, growth(1<<30, 1<<20))
}
