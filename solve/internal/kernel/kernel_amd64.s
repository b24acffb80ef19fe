//go:build !purego

#include "textflag.h"

// Adds four products, from so many bytes on, to the sums in a register.
#define FLOATS(offset, sums) \
	VMOVUPD offset(SI), Y4;     \
	VMULPD  offset(DI), Y4, Y4; \
	VADDPD  Y4, sums, sums

// func dotAVX2(x, y *float64, n int) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-32
	MOVQ   x+0(FP), SI
	MOVQ   y+8(FP), DI
	MOVQ   n+16(FP), CX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3

loop:
	FLOATS(0, Y0)
	FLOATS(32, Y1)
	FLOATS(64, Y2)
	FLOATS(96, Y3)
	ADDQ $128, SI
	ADDQ $128, DI
	SUBQ $16, CX
	JNZ  loop

	// Fold the sixteen sums in halves, as dotLanesGo does.
	VADDPD       Y2, Y0, Y0
	VADDPD       Y3, Y1, Y1
	VADDPD       Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VHADDPD      X0, X0, X0
	VZEROUPPER
	MOVSD        X0, ret+24(FP)
	RET

// AVX2 multiplies only halves of words. With x = low + 2^32 × high, where low has a sign,
// a × x = a × low + 2^32 × a × high, and high is the upper half of x + 2^31.
// Y0 sums the first products and Y1 the second. Y2 holds 2^31 in each word.
#define INTEGERS(aOffset, xOffset) \
	VPMOVSXDQ aOffset(SI), Y3; \
	VMOVDQU   xOffset(DI), Y4; \
	VPADDQ    Y2, Y4, Y5;      \
	VPSHUFD   $0xf5, Y5, Y5;   \
	VPMULDQ   Y3, Y4, Y4;      \
	VPMULDQ   Y3, Y5, Y5;      \
	VPADDQ    Y4, Y0, Y0;      \
	VPADDQ    Y5, Y1, Y1

// func integerDotAVX2(a *int32, x *int64, n int) int64
TEXT ·integerDotAVX2(SB), NOSPLIT, $0-32
	MOVQ         a+0(FP), SI
	MOVQ         x+8(FP), DI
	MOVQ         n+16(FP), CX
	VPXOR        Y0, Y0, Y0
	VPXOR        Y1, Y1, Y1
	MOVQ         $0x80000000, AX
	VMOVQ        AX, X2
	VPBROADCASTQ X2, Y2

loop:
	INTEGERS(0, 0)
	INTEGERS(16, 32)
	INTEGERS(32, 64)
	INTEGERS(48, 96)
	ADDQ $64, SI
	ADDQ $128, DI
	SUBQ $16, CX
	JNZ  loop

	VPSLLQ       $32, Y1, Y1
	VPADDQ       Y1, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPADDQ       X1, X0, X0
	VPSHUFD      $0x4e, X0, X1
	VPADDQ       X1, X0, X0
	VMOVQ        X0, AX
	VZEROUPPER
	MOVQ         AX, ret+24(FP)
	RET
