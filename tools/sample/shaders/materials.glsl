// The layers of the texture array, as in scene.h.
const uint kMarble = 0, kMasonry = 1, kCopper = 2, kFoliage = 3, kRock = 4, kGold = 5, kPaper = 6, kNoise = 7;
