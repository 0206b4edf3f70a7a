import { Box, Frame, mix, palette, type Template, Text } from 'edgecard/template'
import { Brand, Byline } from './byline.tsx'

const MAX_TAGS = 4

export const editorial: Template = (context) => {
  const { post, theme, width, height } = context
  const { background, text, muted, accent } = palette(theme.background ?? '#faf6ee', theme.accent ?? '#b4361f')
  const hairline = mix(background, text, 0.18)
  const border = (
    <rect x={33} y={33} width={width - 66} height={height - 66} fill="none" stroke={hairline} strokeWidth={2} />
  )
  return (
    <Frame background={background} backdrop={border} padding={{ x: 96, y: 62 }} gap={26}>
      <Box row justify="center" height={42}>
        <Brand context={context} color={text} size={25} />
      </Box>
      <Box grow justify="center" gap={22}>
        <Box width={80} height={6} background={accent} alignSelf="center" margin={{ bottom: 4 }} />
        <Text
          size={[34, 116]}
          font={theme.titleFont ?? 'Source Serif 4'}
          weight={600}
          color={text}
          lineHeight={1.1}
          letterSpacing={-0.018}
          align="center"
          anchor="center"
        >
          {post.title}
        </Text>
        {post.tags?.length ? (
          <Box row justify="center" gap={28}>
            {post.tags.slice(0, MAX_TAGS).map((tag) => (
              <Text size={26} weight={700} lines={1} color={accent} maxWidth={360}>
                #{tag}
              </Text>
            ))}
          </Box>
        ) : (
          post.description && (
            <Text size={28} lines={2} color={muted} lineHeight={1.36} align="center">
              {post.description}
            </Text>
          )
        )}
      </Box>
      <Box row justify="center" height={42}>
        <Byline context={context} color={muted} size={25} />
      </Box>
    </Frame>
  )
}
