//go:build !purego

#include "go_asm.h"
#include "textflag.h"

#define DIGIT (const_StretchWords*8)

// ADD2 adds two bitmaps, from the i-th slice on, to the digit in LOW. The carry goes to HIGH.
#define ADD2(i, LOW, HIGH) \
	MOVQ    (24*i)(SI), AX    \
	MOVQ    (24*i+24)(SI), BX \
	VMOVDQU (AX)(DX*1), HIGH  \
	VMOVDQU (BX)(DX*1), Y8    \
	ADD3(Y8, LOW, HIGH)

// ADD3 adds IN and HIGH to the digit in LOW. The carry goes to HIGH.
#define ADD3(IN, LOW, HIGH) \
	VPXOR IN, HIGH, Y9   \
	VPAND IN, HIGH, HIGH \
	VPAND Y9, LOW, Y10   \
	VPXOR Y9, LOW, LOW   \
	VPOR  Y10, HIGH, HIGH

// CARRY adds Y3 to a digit, and leaves the carry there.
#define CARRY(LOW) \
	VPAND   Y3, LOW, Y9  \
	VPXOR   Y3, LOW, LOW \
	VMOVDQA Y9, Y3

// It takes 256 rows at a time. The three lowest digits stay in Y0 to Y2, and eight bitmaps go through
// carry-save adders (Harley and Seal), so that only one carry reaches the digits in memory.
//
// func tallyAVX2(t *Tally, bitmaps [][]uint64, from, least int) bool
TEXT ·tallyAVX2(SB), NOSPLIT, $0-49
	MOVQ  t+0(FP), DI
	MOVQ  from+32(FP), DX
	SHLQ  $3, DX
	MOVQ  Tally_width(DI), R8
	IMULQ $DIGIT, R8
	LEAQ  DIGIT(DI), R11
	VPXOR Y11, Y11, Y11

rows:
	MOVQ  bitmaps_base+8(FP), SI
	MOVQ  bitmaps_len+16(FP), CX
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1
	VPXOR Y2, Y2, Y2
	MOVQ  $(3*DIGIT), R9

clear:
	CMPQ    R9, R8
	JAE     next
	VMOVDQU Y0, Tally_digits(DI)(R9*1)
	ADDQ    $DIGIT, R9
	JMP     clear

next:
	CMPQ CX, $8
	JB   few
	ADD2(0, Y0, Y4)
	ADD2(2, Y0, Y5)
	ADD3(Y4, Y1, Y5)
	ADD2(4, Y0, Y4)
	ADD2(6, Y0, Y3)
	ADD3(Y4, Y1, Y3)
	ADD3(Y5, Y2, Y3)
	ADDQ $(8*24), SI
	SUBQ $8, CX
	JMP  carry

few:
	TESTQ   CX, CX
	JZ      compare
	MOVQ    (SI), AX
	VMOVDQU (AX)(DX*1), Y3
	CARRY(Y0)
	CARRY(Y1)
	CARRY(Y2)
	ADDQ    $24, SI
	DECQ    CX

carry:
	MOVQ $(3*DIGIT), R9

higher:
	CMPQ    R9, R8
	JAE     next
	VMOVDQU Tally_digits(DI)(R9*1), Y4
	CARRY(Y4)
	VMOVDQU Y4, Tally_digits(DI)(R9*1)
	ADDQ    $DIGIT, R9
	JMP     higher

compare:
	VMOVDQU  Y0, Tally_digits(DI)
	VMOVDQU  Y1, (Tally_digits+DIGIT)(DI)
	VMOVDQU  Y2, (Tally_digits+2*DIGIT)(DI)
	VPCMPEQB Y3, Y3, Y3
	MOVQ     least+40(FP), R10
	XORQ     R9, R9

digit:
	SHRQ $1, R10
	JCS  needed
	VPOR Tally_digits(DI)(R9*1), Y3, Y3
	JMP  compared

needed:
	VPAND Tally_digits(DI)(R9*1), Y3, Y3

compared:
	ADDQ    $DIGIT, R9
	CMPQ    R9, R8
	JB      digit
	VMOVDQU Y3, Tally_Enough(DI)
	VPOR    Y3, Y11, Y11
	ADDQ    $32, DI
	ADDQ    $32, DX
	CMPQ    DI, R11
	JB      rows

	VPTEST Y11, Y11
	SETNE  ret+48(FP)
	VZEROUPPER
	RET
