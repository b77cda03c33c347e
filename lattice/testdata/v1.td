tea jam bun café
tea jam bun
tea jam
tea bun café
tea café gin
tea jam café
tea
