//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "parse_amd64.h"

// The number of each byte of a vector.
DATA byteNumbers<>+0(SB)/8, $0x0706050403020100
DATA byteNumbers<>+8(SB)/8, $0x0f0e0d0c0b0a0908
DATA byteNumbers<>+16(SB)/8, $0x1716151413121110
DATA byteNumbers<>+24(SB)/8, $0x1f1e1d1c1b1a1918
DATA byteNumbers<>+32(SB)/8, $0x2726252423222120
DATA byteNumbers<>+40(SB)/8, $0x2f2e2d2c2b2a2928
DATA byteNumbers<>+48(SB)/8, $0x3736353433323130
DATA byteNumbers<>+56(SB)/8, $0x3f3e3d3c3b3a3938
GLOBL byteNumbers<>(SB), RODATA|NOPTR, $64

// The number of each byte's 64-bit lane.
DATA wordNumbers<>+0(SB)/8, $0x0000000000000000
DATA wordNumbers<>+8(SB)/8, $0x0101010101010101
DATA wordNumbers<>+16(SB)/8, $0x0202020202020202
DATA wordNumbers<>+24(SB)/8, $0x0303030303030303
DATA wordNumbers<>+32(SB)/8, $0x0404040404040404
DATA wordNumbers<>+40(SB)/8, $0x0505050505050505
DATA wordNumbers<>+48(SB)/8, $0x0606060606060606
DATA wordNumbers<>+56(SB)/8, $0x0707070707070707
GLOBL wordNumbers<>(SB), RODATA|NOPTR, $64

#define SPLAT(value, reg) MOVQ $value, AX; VPBROADCASTQ AX, reg

// CONVERT8 converts the eight numbers that the lane numbers in pick select. It
// moves each one's digits to the end of a 64-bit lane, then folds neighbours:
// 8 digits, 4 pairs, 2 quads, 1 number.
#define CONVERT8(pick, at) \
	VPERMB Z2, pick, Z4; VPADDB Z22, Z4, Z4; VPERMB Z3, pick, Z5; VPCMPB $5, Z5, Z4, K1; \
	VPERMB.Z Z1, Z4, K1, Z4; VPMADDUBSW Z23, Z4, Z4; VPMADDWD Z24, Z4, Z4; \
	VPMULUDQ Z25, Z4, Z5; VPSRLQ $32, Z4, Z4; VPADDQ Z5, Z4, Z4; VPMOVQD Z4, at(DI)(R8*4)

// func parseLinesAVX512(text []byte, values, ends []uint32) (lines, size int)
TEXT ·parseLinesAVX512(SB), NOSPLIT, $0-88
	MOVQ      text_base+0(FP), SI
	MOVQ      values_base+24(FP), DI
	MOVQ      ends_base+48(FP), R11
	SPLAT(0x3030303030303030, Z16)     // '0'
	SPLAT(0x0a0a0a0a0a0a0a0a, Z17)     // '\n', and ten
	SPLAT(0x2020202020202020, Z18)     // ' '
	SPLAT(0x0909090909090909, Z19)     // '\t'
	SPLAT(0x0d0d0d0d0d0d0d0d, Z20)     // '\r'
	VMOVDQU64 byteNumbers<>(SB), Z21
	SPLAT(0xfffefdfcfbfaf9f8, Z22)     // -8 to -1
	SPLAT(0x010a010a010a010a, Z23)     // 10, 1
	SPLAT(0x0001006400010064, Z24)     // 100, 1
	SPLAT(10000, Z25)
	SPLAT(0x0808080808080808, Z0)
	VMOVDQU64 wordNumbers<>(SB), Z26
	VPADDB    Z0, Z26, Z27
	VPADDB    Z0, Z27, Z28
	VPADDB    Z0, Z28, Z29
	XORQ      R8, R8                   // numbers
	XORQ      R9, R9                   // lines
	XORQ      R10, R10                 // bytes taken
	MOVQ      $0, size+80(FP)

round:
	START_ROUND

	VMOVDQU64 (SI)(R10*1), Z0
	VPSUBB    Z16, Z0, Z1
	VPCMPUB   $1, Z17, Z1, K1
	KMOVQ     K1, BX                   // digits
	CUT_ROUND

	// Anything but white space between the digits ends the fast path,
	VPCMPEQB Z17, Z0, K2
	VPCMPEQB Z18, Z0, K3
	VPCMPEQB Z19, Z0, K4
	VPCMPEQB Z20, Z0, K5
	KORQ     K3, K4, K3
	KORQ     K2, K5, K5
	KORQ     K3, K5, K3
	KMOVQ    K3, AX
	ANDNQ    R12, AX, CX

	// as does a leading zero,
	FIND_NUMBERS
	VPCMPEQB Z16, Z0, K3
	KMOVQ    K3, AX
	MARK_LEADING_ZEROS

	// or a run of nine digits.
	MARK_NINTH_DIGITS
	JNZ done

	KMOVQ         R12, K3
	KMOVQ         R13, K4
	VPCOMPRESSB.Z Z21, K3, Z2
	VPCOMPRESSB.Z Z21, K4, Z3
	POPCNTQ       R12, CX
	CONVERT8(Z26, 0)
	CONVERT8(Z27, 32)
	CMPQ          CX, $16
	JLE           feeds
	CONVERT8(Z28, 64)
	CONVERT8(Z29, 96)

feeds:
	KMOVQ K2, BX
	BZHIQ R14, BX, BX
	JZ    next

feed:
	END_LINE
	JNZ feed

next:
	ADDQ CX, R8
	ADDQ R14, R10
	JMP  round

done:
	MOVQ R9, lines+72(FP)
	VZEROUPPER
	RET

// EDGES16 stores the i-th sixteen of the byte numbers in Z1 as offsets.
#define EDGES16(i) \
	VEXTRACTI32X4 $i, Z1, X2; VPMOVZXBD X2, Z2; VPADDD Z3, Z2, Z2; VMOVDQU32 Z2, (64*i)(DI)(R8*4)

// func wordEdgesAVX512(buf *EdgeBuffer, text []byte) int
TEXT ·wordEdgesAVX512(SB), NOSPLIT, $0-40
	MOVQ      buf+0(FP), DI
	MOVQ      text_base+8(FP), SI
	MOVQ      text_len+16(FP), CX
	SPLAT(0x2020202020202020, Z16)     // ' '
	SPLAT(0x0909090909090909, Z17)     // '\t'
	SPLAT(0x0404040404040404, Z18)     // '\r' - '\t'
	VMOVDQU64 byteNumbers<>(SB), Z21
	XORQ      R8, R8                   // edges
	XORQ      R9, R9                   // 1 if the byte before is in a word
	XORQ      R10, R10                 // bytes taken

round:
	VMOVDQU64     (SI)(R10*1), Z0
	VPCMPB        $4, Z16, Z0, K1
	VPSUBB        Z17, Z0, Z0
	VPCMPUB       $6, Z18, Z0, K1, K1
	KMOVQ         K1, BX
	KEEP_TEXT(BX)                      // the bytes in words
	LEAQ          (R9)(BX*2), AX
	XORQ          BX, AX
	SHRQ          $63, BX
	MOVQ          BX, R9
	KMOVQ         AX, K1
	VPCOMPRESSB.Z Z21, K1, Z1
	VPBROADCASTD  R10, Z3
	EDGES16(0); EDGES16(1); EDGES16(2); EDGES16(3)
	POPCNTQ       AX, AX
	ADDQ          AX, R8
	NEXT_WORDS

done:
	MOVQ R8, ret+32(FP)
	VZEROUPPER
	RET

// func findAVX512(offsets []uint32, text []byte, from int, set *ByteSet) int
TEXT ·findAVX512(SB), NOSPLIT, $0-72
	MOVQ            offsets_base+0(FP), DI
	MOVQ            text_base+24(FP), SI
	MOVQ            text_len+32(FP), CX
	MOVQ            from+48(FP), R10
	MOVQ            set+56(FP), DX
	VBROADCASTI32X4 (DX), Z16
	VBROADCASTI32X4 16(DX), Z17
	SPLAT(0x0f0f0f0f0f0f0f0f, Z18)
	VMOVDQU64       byteNumbers<>(SB), Z21
	XORQ            R8, R8                 // offsets found
	SUBQ            R10, CX                // bytes left

round:
	VMOVDQU64     (SI)(R10*1), Z0
	VPSRLW        $4, Z0, Z1
	VPANDQ        Z18, Z0, Z0
	VPANDQ        Z18, Z1, Z1
	VPSHUFB       Z0, Z16, Z0
	VPSHUFB       Z1, Z17, Z1
	VPTESTMB      Z0, Z1, K1
	KMOVQ         K1, BX
	KEEP_TEXT(BX)
	KMOVQ         BX, K1
	VPCOMPRESSB.Z Z21, K1, Z1
	VPBROADCASTD  R10, Z3
	POPCNTQ       BX, BX
	EDGES16(0)
	CMPQ          BX, $16
	JLE           next
	EDGES16(1); EDGES16(2); EDGES16(3)

next:
	ADDQ BX, R8
	ADDQ $64, R10
	SUBQ $64, CX
	JGT  round
	MOVQ R8, ret+64(FP)
	VZEROUPPER
	RET
