import type { FilePart, ImagePart, Part } from "@keelson/contracts";
import { Paperclip } from "lucide-react";
import type { ReactNode } from "react";

/** The images and files among a message's parts. One that is elsewhere is a link, and is never loaded. */
export function Attachments({ content = "" }: { content: string | readonly Part[] | undefined }): ReactNode {
  const parts =
    typeof content === "string"
      ? []
      : content.filter((part) => part.type === "image" || part.type === "file");
  if (parts.length === 0) return null;
  return (
    <div className="row attachments">
      {parts.map((part, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a message's parts never move
        <Attachment key={index} part={part} />
      ))}
    </div>
  );
}

function Attachment({ part }: { part: FilePart | ImagePart }): ReactNode {
  const { data, url = "", mediaType = "" } = part;
  const name = (part.type === "file" && part.name) || url || part.type;
  if (data && /^image\/(png|jpeg|gif|webp)$/.test(mediaType))
    return <img src={`data:${mediaType};base64,${data}`} alt={name} />;
  const link = data
    ? { href: `data:application/octet-stream;base64,${data}`, download: name }
    : { href: /^https?:/i.test(url) ? url : undefined, target: "_blank", rel: "noreferrer" };
  return (
    <a className="button" {...link}>
      <Paperclip /> <span className="clip">{name}</span>
    </a>
  );
}
