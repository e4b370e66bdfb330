//go:build !purego

#include "textflag.h"

// The vector versions of the kernels in rows.go.

DATA ·laneIndexes+0(SB)/8, $0x0000000100000000
DATA ·laneIndexes+8(SB)/8, $0x0000000300000002
DATA ·laneIndexes+16(SB)/8, $0x0000000500000004
DATA ·laneIndexes+24(SB)/8, $0x0000000700000006
GLOBL ·laneIndexes(SB), RODATA|NOPTR, $32

// The set bits of each half of a byte.
DATA bitCounts<>+0(SB)/8, $0x0302020102010100
DATA bitCounts<>+8(SB)/8, $0x0403030203020201
GLOBL bitCounts<>(SB), RODATA|NOPTR, $16

#define SPLAT(value, x, y) MOVL value, AX; VMOVD AX, x; VPBROADCASTD x, y

// SIGN8 takes the next vector of a row, of which Y7 says how many elements are left. Y0 and Y1 gather the
// low and the high half of the word that starts at bit Y14. A shift by less than 0 or more than 31 gives zero.
#define SIGN8(at) \
	VPCMPGTD   Y8, Y7, Y2;           \
	VPMASKMOVD at(SI)(BX*4), Y2, Y3; \
	VMOVDQU    Y12, at(R9)(BX*4);    \
	VPMULLD    Y9, Y3, Y3;           \
	VPSRLD     $16, Y3, Y3;          \
	VPMULHUW   Y13, Y3, Y3;          \
	VPSUBD     Y14, Y3, Y3;          \
	VPSRLD     $31, Y2, Y2;          \
	VPSLLVD    Y3, Y2, Y4;           \
	VPXOR      Y10, Y3, Y3;          \
	VPSLLVD    Y3, Y2, Y3;           \
	VPOR       Y4, Y0, Y0;           \
	VPOR       Y3, Y1, Y1;           \
	VPSUBD     Y11, Y7, Y7

// Each turn takes three vectors, whatever the row's length, so that most rows need one turn for a word.
//
// func signRowsAVX2(sigs []uint64, words int, owners, elems []uint32, offsets []int)
TEXT ·signRowsAVX2(SB), NOSPLIT, $0-104
	MOVQ    sigs_base+0(FP), DI
	MOVQ    words+24(FP), R10
	MOVQ    owners_base+32(FP), R9
	MOVQ    elems_base+56(FP), SI
	MOVQ    offsets_base+80(FP), R8
	MOVQ    offsets_len+88(FP), R12
	DECQ    R12                     // the rows
	SHLQ    $6, R10                 // the bits of a signature
	MOVQ    (R8), AX
	SHLQ    $2, AX
	SUBQ    AX, R9                  // so that owners has the index of elems
	VMOVDQU ·laneIndexes(SB), Y8
	SPLAT($0x9e3779b1, X9, Y9)
	SPLAT($32, X10, Y10)
	SPLAT($8, X11, Y11)
	SPLAT(R10, X13, Y13)
	XORQ    CX, CX
	JMP     more

row:
	MOVQ  8(R8)(CX*8), DX
	MOVQ  DX, BX
	SUBQ  (R8)(CX*8), BX
	SPLAT(BX, X6, Y6)
	SPLAT(CX, X12, Y12)
	VPXOR Y14, Y14, Y14
	MOVQ  R10, R11

word:
	MOVQ    (R8)(CX*8), BX
	VMOVDQA Y6, Y7
	VPXOR   Y0, Y0, Y0
	VPXOR   Y1, Y1, Y1

turn:
	SIGN8(0); SIGN8(32); SIGN8(64)
	ADDQ $24, BX
	CMPQ BX, DX
	JLT  turn

	VPUNPCKLDQ   Y1, Y0, Y2
	VPUNPCKHDQ   Y1, Y0, Y0
	VPOR         Y2, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPOR         X1, X0, X0
	VPSRLDQ      $8, X0, X1
	VPOR         X1, X0, X0
	VMOVQ        X0, (DI)
	ADDQ         $8, DI
	VPADDD       Y10, Y14, Y14
	VPADDD       Y10, Y14, Y14
	SUBQ         $64, R11
	JNZ          word
	INCQ         CX

more:
	CMPQ CX, R12
	JB   row
	VZEROUPPER
	RET

// It replaces each value by its number, and sets the sign of those that are marked.
//
// func numberAVX2(values []uint32, directory []uint64)
TEXT ·numberAVX2(SB), NOSPLIT, $0-48
	MOVQ           values_base+0(FP), SI
	MOVQ           values_len+8(FP), CX
	MOVQ           directory_base+24(FP), R8
	VBROADCASTI128 bitCounts<>(SB), Y9
	SPLAT($31, X10, Y10)
	SPLAT($0x0f0f0f0f, X11, Y11)
	SPLAT($0x01010101, X12, Y12)
	SPLAT($0x80000000, X13, Y13)
	VPXOR          Y8, Y8, Y8
	VMOVDQU        Y8, (SI)(CX*4)            // fills the last vector

vector:
	VMOVDQU    (SI), Y0
	VPSRLD     $5, Y0, Y1
	VPCMPEQD   Y4, Y4, Y4
	VPXOR      Y2, Y2, Y2
	VPGATHERDD Y4, (R8)(Y1*8), Y2            // the marks
	VPCMPEQD   Y4, Y4, Y4
	VPXOR      Y3, Y3, Y3
	VPGATHERDD Y4, 4(R8)(Y1*8), Y3           // the counts
	VPANDN     Y10, Y0, Y0
	VPSLLVD    Y0, Y2, Y2                    // a value's mark becomes the sign, above the earlier ones
	VPAND      Y13, Y2, Y5
	VPXOR      Y5, Y2, Y2
	VPSRLD     $4, Y2, Y4
	VPAND      Y11, Y2, Y2
	VPAND      Y11, Y4, Y4
	VPSHUFB    Y2, Y9, Y2
	VPSHUFB    Y4, Y9, Y4
	VPADDB     Y4, Y2, Y2
	VPMULLD    Y12, Y2, Y2                   // sums the bytes in the top one
	VPSRLD     $24, Y2, Y2
	VPADDD     Y3, Y2, Y2
	VPOR       Y5, Y2, Y2
	VMOVDQU    Y2, (SI)
	ADDQ       $32, SI
	SUBQ       $8, CX
	JGT        vector
	VZEROUPPER
	RET

// It keeps the values whose sign is set, without that, and their tags. Both may be one list.
//
// func packAVX2(values, tags []uint32, keptLanes *[256][8]byte) int
TEXT ·packAVX2(SB), NOSPLIT, $0-64
	MOVQ     values_base+0(FP), SI
	MOVQ     values_len+8(FP), CX
	MOVQ     tags_base+24(FP), DI
	MOVQ     keptLanes+48(FP), R9
	VPXOR    Y0, Y0, Y0
	VMOVDQU  Y0, (SI)(CX*4)        // fills the last vector
	VPCMPEQD Y5, Y5, Y5
	VPSRLD   $1, Y5, Y5            // all but the sign
	XORQ     AX, AX
	XORQ     BX, BX

vector:
	VMOVDQU   (SI)(BX*4), Y0
	VMOVMSKPS Y0, DX
	VPAND     Y5, Y0, Y0
	VPMOVZXBD (R9)(DX*8), Y1
	VPERMD    Y0, Y1, Y0
	VPERMD    (DI)(BX*4), Y1, Y2
	VMOVDQU   Y2, (DI)(AX*4)
	VMOVDQU   Y0, (SI)(AX*4)
	POPCNTL   DX, DX
	ADDQ      DX, AX
	ADDQ      $8, BX
	CMPQ      BX, CX
	JB        vector
	MOVQ      AX, ret+56(FP)
	VZEROUPPER
	RET
