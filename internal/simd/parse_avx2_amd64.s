//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "parse_amd64.h"

// The AVX2 versions of the kernels in parse.go, words.go and find.go.

#define SPLAT(value, x, y) MOVQ $value, AX; VMOVQ AX, x; VPBROADCASTQ x, y

// BITS gives reg a bit for each byte of Y2 and Y3. It overwrites DX.
#define BITS(reg) VPMOVMSKB Y2, reg; VPMOVMSKB Y3, DX; SHLQ $32, DX; ORQ DX, reg

// EQUAL marks, in Y2 and Y3, the bytes of Y0 and Y1 that equal those of y.
#define EQUAL(y) VPCMPEQB y, Y0, Y2; VPCMPEQB y, Y1, Y3

// OR_EQUAL adds to those marks.
#define OR_EQUAL(y) VPCMPEQB y, Y0, Y4; VPOR Y4, Y2, Y2; VPCMPEQB y, Y1, Y4; VPOR Y4, Y3, Y3

// BETWEEN marks instead the bytes that are above those of low, and below those of high.
#define BETWEEN(low, high) \
	VPCMPGTB low, Y0, Y2; VPCMPGTB Y0, high, Y4; VPAND Y4, Y2, Y2; \
	VPCMPGTB low, Y1, Y3; VPCMPGTB Y1, high, Y4; VPAND Y4, Y3, Y3

// NEXT_START takes the lowest bit from R13, and leaves its number in AX, or zero if there is none.
#define NEXT_START TZCNTQ R13, AX; BLSRQ R13, R13; ANDL $63, AX

// LOAD2 loads eight bytes from the start of each of the next two numbers.
#define LOAD2(x) NEXT_START; VMOVQ (BX)(AX*1), x; NEXT_START; VPINSRQ $1, (BX)(AX*1), x, x

// QUADS makes each 64-bit lane of y two numbers of four digits. Adding one to the marks of a lane's
// digits clears their first run. The bytes beyond that run are counted, and shifted out.
#define QUADS(y) \
	VPCMPGTB Y5, y, Y2; VPSUBQ Y15, Y2, Y3; VPANDN Y2, Y3, Y2; \
	VPAND Y12, Y2, Y2; VPSADBW Y12, Y2, Y2; VPSUBB Y7, y, y; VPSLLVQ Y2, y, y; \
	VPMADDUBSW Y13, y, y; VPMADDWD Y14, y, y

DATA quadWeights<>+0(SB)/4, $0x00012710 // 10000, 1
GLOBL quadWeights<>(SB), RODATA|NOPTR, $4

// func parseLinesAVX2(text []byte, values, ends []uint32) (lines, size int)
TEXT ·parseLinesAVX2(SB), NOSPLIT, $0-88
	MOVQ     text_base+0(FP), SI
	MOVQ     values_base+24(FP), DI
	MOVQ     ends_base+48(FP), R11
	SPLAT(0x2f2f2f2f2f2f2f2f, X5, Y5)   // '0' - 1
	SPLAT(0x3a3a3a3a3a3a3a3a, X6, Y6)   // '9' + 1
	SPLAT(0x3030303030303030, X7, Y7)   // '0'
	SPLAT(0x0a0a0a0a0a0a0a0a, X8, Y8)   // '\n'
	SPLAT(0x2020202020202020, X9, Y9)   // ' '
	SPLAT(0x0909090909090909, X10, Y10) // '\t'
	SPLAT(0x0d0d0d0d0d0d0d0d, X11, Y11) // '\r'
	SPLAT(0x0808080808080808, X12, Y12) // the bits of a byte
	SPLAT(0x010a010a010a010a, X13, Y13) // 10, 1
	SPLAT(0x0001006400010064, X14, Y14) // 100, 1
	VPCMPEQB Y15, Y15, Y15              // -1
	XORQ     R8, R8                     // numbers
	XORQ     R9, R9                     // lines
	XORQ     R10, R10                   // bytes taken
	MOVQ     $0, size+80(FP)

round:
	START_ROUND

	VMOVDQU (SI)(R10*1), Y0
	VMOVDQU 32(SI)(R10*1), Y1
	BETWEEN(Y5, Y6)
	BITS(BX)                            // digits
	CUT_ROUND

	// Anything but white space between the digits ends the fast path,
	EQUAL(Y8); OR_EQUAL(Y9); OR_EQUAL(Y10); OR_EQUAL(Y11)
	BITS(AX)
	ANDNQ R12, AX, CX

	// as does a leading zero,
	EQUAL(Y7)
	BITS(AX)
	FIND_NUMBERS
	MARK_LEADING_ZEROS

	// or a run of nine digits.
	MARK_NINTH_DIGITS
	JNZ done

	EQUAL(Y8)
	BITS(BX)
	BZHIQ R14, BX, BX
	JZ    numbers

feed:
	END_LINE
	JNZ feed

numbers:
	LEAQ (SI)(R10*1), BX
	LEAQ (DI)(R8*4), CX

	// Packing works within halves, so the pairs are dealt to the two vectors in turn.
eight:
	LOAD2(X0); LOAD2(X1); LOAD2(X2); LOAD2(X3)
	VINSERTI128  $1, X2, Y0, Y0
	VINSERTI128  $1, X3, Y1, Y1
	QUADS(Y0)
	QUADS(Y1)
	VPACKUSDW    Y1, Y0, Y0
	VPBROADCASTD quadWeights<>(SB), Y1
	VPMADDWD     Y1, Y0, Y0
	VMOVDQU      Y0, (CX)
	ADDQ         $32, CX
	TESTQ        R13, R13
	JNZ          eight

	POPCNTQ R12, AX
	ADDQ    AX, R8
	ADDQ    R14, R10
	JMP     round

done:
	MOVQ R9, lines+72(FP)
	VZEROUPPER
	RET

// LOWEST stores the offset of the lowest bit of BX as the i-th from R9, and clears it.
#define LOWEST(i) TZCNTQ BX, AX; ADDL R10, AX; MOVL AX, (4*i)(R9); BLSRQ BX, BX

// func wordEdgesAVX2(buf *EdgeBuffer, text []byte) int
TEXT ·wordEdgesAVX2(SB), NOSPLIT, $0-40
	MOVQ buf+0(FP), DI
	MOVQ text_base+8(FP), SI
	MOVQ text_len+16(FP), CX
	SPLAT(0x0808080808080808, X5, Y5) // '\t' - 1
	SPLAT(0x0e0e0e0e0e0e0e0e, X6, Y6) // '\r' + 1
	SPLAT(0x2020202020202020, X7, Y7) // ' '
	XORQ R8, R8                       // edges
	XORQ R10, R10                     // bytes taken
	XORQ R11, R11                     // 1 if the byte before is in a word

round:
	VMOVDQU (SI)(R10*1), Y0
	VMOVDQU 32(SI)(R10*1), Y1
	BETWEEN(Y5, Y6); OR_EQUAL(Y7)
	BITS(R12)
	NOTQ    R12
	KEEP_TEXT(R12)                    // the bytes in words
	LEAQ    (R11)(R12*2), BX
	XORQ    R12, BX
	SHRQ    $63, R12
	MOVQ    R12, R11
	LEAQ    (DI)(R8*4), R9
	POPCNTQ BX, AX
	ADDQ    AX, R8

eight:
	LOWEST(0); LOWEST(1); LOWEST(2); LOWEST(3); LOWEST(4); LOWEST(5); LOWEST(6); LOWEST(7)
	LEAQ 32(R9), R9
	JNE  eight

	NEXT_WORDS

done:
	MOVQ R8, ret+32(FP)
	VZEROUPPER
	RET

// func findAVX2(offsets []uint32, text []byte, from int, set *ByteSet) int
TEXT ·findAVX2(SB), NOSPLIT, $0-72
	MOVQ           offsets_base+0(FP), DI
	MOVQ           text_base+24(FP), SI
	MOVQ           text_len+32(FP), CX
	MOVQ           from+48(FP), R10
	MOVQ           set+56(FP), DX
	VBROADCASTI128 (DX), Y4
	VBROADCASTI128 16(DX), Y5
	SPLAT(0x0f0f0f0f0f0f0f0f, X6, Y6)
	VPXOR          Y7, Y7, Y7
	XORQ           R8, R8                  // offsets found
	SUBQ           R10, CX                 // bytes left

round:
	VMOVDQU   (SI)(R10*1), Y0
	VPSRLW    $4, Y0, Y1
	VPAND     Y6, Y0, Y0
	VPAND     Y6, Y1, Y1
	VPSHUFB   Y0, Y4, Y0
	VPSHUFB   Y1, Y5, Y1
	VPAND     Y0, Y1, Y0
	VPCMPEQB  Y7, Y0, Y0
	VPMOVMSKB Y0, BX
	NOTL      BX
	MOVQ      $32, AX
	CMPQ      CX, AX
	CMOVQLT   CX, AX
	BZHIL     AX, BX, BX
	LEAQ      (DI)(R8*4), R9
	POPCNTL   BX, AX
	ADDQ      AX, R8

	// Six at a time, whether there are so many or not: that branch can be predicted.
six:
	LOWEST(0); LOWEST(1); LOWEST(2); LOWEST(3); LOWEST(4); LOWEST(5)
	LEAQ 24(R9), R9
	JNE  six

	ADDQ $32, R10
	SUBQ $32, CX
	JGT  round
	MOVQ R8, ret+64(FP)
	VZEROUPPER
	RET
