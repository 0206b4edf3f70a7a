import { Box, Image, type TemplateContext, Text } from 'edgecard/template'

interface Look {
  context: TemplateContext
  color: string
  size?: number
  font?: string
}

/** Who wrote the post and when. They are separate texts, so that each keeps its own direction. */
export function Byline({ context: { post, date }, color, size = 28, font }: Look) {
  const look = { size, color, font, lines: 1 }
  return (
    <Box row shrink align="center" gap={size / 2}>
      {post.author && <Text {...look}>{post.author}</Text>}
      {post.author && date && <Box width={6} height={6} radius={3} background={color} />}
      {date && (
        <Text {...look} shrink={false}>
          {date}
        </Text>
      )}
    </Box>
  )
}

/** The site's logo and name. */
export function Brand({ context: { site, post }, color, size = 28, font }: Look) {
  return (
    <Box row align="center" gap={size / 2} maxWidth={post.author || post.date ? 480 : 900}>
      {site.logo && <Image src={site.logo} width={size * 5} height={Math.round(size * 1.7)} />}
      {site.name !== post.title && (
        <Text size={size} weight={700} color={color} font={font} lines={1}>
          {site.name}
        </Text>
      )}
    </Box>
  )
}
