const MAX_MESSAGE_MB = 32;

export const MAX_MESSAGE_BYTES = MAX_MESSAGE_MB * 2 ** 20;
export const MESSAGE_TOO_LARGE = `It sent a message of more than ${MAX_MESSAGE_MB} MB.`;
